"""The people who stand, and their photos."""

import uuid

from django.db import models
from django.urls import reverse

from counting.limits import MAX_NAME_LENGTH
from listbuilder.setup.elections.models import Election


class Photo(models.Model):
    """A square JPEG of our own making. It is in the database, so backups and all servers have it.

    A new picture gets a new row, so that browsers may keep one for good.
    """

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    election = models.ForeignKey(Election, models.CASCADE, related_name="photos")
    data = models.BinaryField()


class Candidate(models.Model):
    """A name on the ballot. Numbers run from 1 without a gap, and are final once voting opens."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="candidates")
    number = models.PositiveSmallIntegerField()
    name = models.CharField(max_length=MAX_NAME_LENGTH)
    statement = models.TextField(blank=True)
    photo = models.OneToOneField(Photo, models.SET_NULL, null=True, blank=True)
    # From 1, drawn when voting opens. The lower position wins a tie.
    lot_position = models.PositiveSmallIntegerField(null=True, blank=True)
    withdrawn = models.BooleanField(default=False)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["election", "number"], name="one_name_a_number"),
            models.UniqueConstraint(fields=["election", "name"], name="one_number_a_name"),
        ]

    def __str__(self) -> str:
        return self.name

    @property
    def photo_url(self) -> str:
        return reverse("candidates:photo", args=[self.photo_id]) if self.photo_id else ""
