"""An upload lives for a day at most. Only the ballot set that it becomes is kept."""

import uuid
import zlib
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse

from listbuilder.core.jobs.models import Job
from listbuilder.setup.elections.models import Election

LIFETIME = timedelta(hours=24)


class Upload(models.Model):
    class State(models.TextChoices):
        READING = "reading"
        QUESTION = "question"
        REFUSED = "refused"
        READY = "ready"
        USED = "used"

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=10, choices=State, default=State.READING)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    # The question, the refusal or the preview, as `reading` describes them.
    findings = models.JSONField(default=dict)
    # Kept so that a second click on the button leads to the same election.
    election = models.ForeignKey(Election, models.CASCADE, null=True, related_name="+")

    def get_absolute_url(self) -> str:
        return reverse("uploads:preview", args=[self.pk])


class PackedBallots(models.Model):
    """The `data` of the ballot set to be, packed by the worker so that no page waits for it."""

    upload = models.OneToOneField(Upload, models.CASCADE, related_name="packed")
    data = models.BinaryField()


class BallotFile(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64)
    answers = models.JSONField(default=dict)  # the key and label of each choice that was made
    # What the officer has said of the file: its `encoding`, and its `layouts` or only its `start`.
    stated = models.JSONField(default=dict)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def content(self) -> bytes:
        pieces = self.pieces.order_by("pk").values_list("data", flat=True)
        return b"".join(map(zlib.decompress, pieces))


class Piece(models.Model):
    """Files are in the database because a worker may run on another machine. They are in pieces
    because SQLite has one writer at a time, and a ballot must not wait for a long upload."""

    SIZE = 1024 * 1024

    file = models.ForeignKey(BallotFile, models.CASCADE, related_name="pieces")
    data = models.BinaryField()
