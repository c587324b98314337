import uuid

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry


class Proposal(models.Model):
    """An act that waits for a second officer. Once it is confirmed or dropped, the log has it."""

    class Act(models.TextChoices):
        STRIKE = "strike", _("Strike a voter")
        ABANDON = "abandon", _("Abandon the vote")
        ANNUL = "annul", _("Annul the list")

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    election = models.ForeignKey(Election, models.CASCADE, related_name="proposals")
    act = models.CharField(max_length=20, choices=Act)
    entry = models.ForeignKey(RollEntry, models.CASCADE, null=True, related_name="+")  # to strike
    reason = models.TextField()
    proposed_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    proposed_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["proposed_at"]

    def __str__(self) -> str:
        label = self.get_act_display()
        return f"{label}: {self.entry.with_number}" if self.entry else label

    def get_absolute_url(self) -> str:
        return reverse("disputes:proposal", args=[self.election_id, self.pk])
