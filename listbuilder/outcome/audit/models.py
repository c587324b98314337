from django.db import models
from django.utils.translation import gettext_lazy as _

from listbuilder.outcome.results.models import ListVersion
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election


class FindingQuerySet(models.QuerySet["Finding"]):
    def unanswered(self) -> "FindingQuerySet":
        """Every page for signing or publishing shows these, whichever version they are about."""
        return self.filter(kind=Finding.Kind.FINDING, answered_at=None).select_related("version")


class Finding(models.Model):
    """What an auditor put on record. Nobody can change it or take it back; they can add another."""

    class Kind(models.TextChoices):
        FINDING = "finding", _("Finding")
        APPROVAL = "approval", _("Approval")

    election = models.ForeignKey(Election, models.CASCADE, related_name="findings")
    # None before there is a list.
    version = models.ForeignKey(ListVersion, models.CASCADE, null=True, related_name="findings")
    auditor = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=300)  # as it was then
    kind = models.CharField(max_length=10, choices=Kind)
    text = models.TextField(blank=True)
    recorded_at = models.DateTimeField(auto_now_add=True)

    # An officer answers a finding once.
    answer = models.TextField(blank=True)
    answered_by = models.CharField(max_length=300, blank=True)
    answered_at = models.DateTimeField(null=True)

    objects = FindingQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.get_kind_display()
