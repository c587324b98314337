import uuid

from django.db import models

from listbuilder.core.jobs.models import Job
from listbuilder.party.members.models.user import User


class MemberImport(models.Model):
    """A file on its way in: read for a preview, perhaps several times, and then confirmed."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    file_name = models.CharField(max_length=255)
    administrator = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    sheets = models.JSONField(default=list)  # each one's name, headings, examples and guess
    matching = models.JSONField(null=True)
    preview = models.JSONField(null=True)
    register_id = models.BigIntegerField(null=True)  # the members that the preview compares with

    confirmed = models.BooleanField(default=False)
    lapse = models.BooleanField(default=False)
    finished_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.file_name


class ImportFile(models.Model):
    """The file itself, apart so that pages never load it. It is deleted once it is imported."""

    upload = models.OneToOneField(
        MemberImport, models.CASCADE, primary_key=True, related_name="file"
    )
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.pk)


class ImportProblem(models.Model):
    upload = models.ForeignKey(MemberImport, models.CASCADE, related_name="problems")
    lines = models.JSONField()
    why = models.TextField()
    left_out = models.BooleanField()

    def __str__(self) -> str:
        return self.why
