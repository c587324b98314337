from django.db import models
from django.urls import reverse
from django.utils.crypto import salted_hmac

from listbuilder.outcome.results.models import ListVersion
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry


class Slip(models.Model):
    """One slip that the desk gave out. Only a delegate's last one has a credential."""

    entry = models.ForeignKey(RollEntry, models.CASCADE, related_name="slips")
    number = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["entry", "number"], name="one_slip_a_number")
        ]


class Screen(models.Model):
    """What the projector shows. Without a version, it shows nothing of any list."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    link_number = models.PositiveIntegerField(default=0)
    version = models.ForeignKey(ListVersion, models.SET_NULL, null=True, related_name="+")
    from_last = models.BooleanField(default=False)
    shown = models.PositiveSmallIntegerField(default=0)  # how many places

    def get_absolute_url(self) -> str:
        return reverse("hall:screen", args=[self.election_id, self.key])

    @classmethod
    def of(cls, election: Election) -> "Screen":
        return cls.objects.filter(election=election).first() or cls(election=election)

    @property
    def key(self) -> str:
        """The secret in the address, which spares the projector's computer an officer's sign-in."""
        link = f"{self.election_id} {self.link_number}"
        return salted_hmac("hall screen", link, algorithm="sha256").hexdigest()[:24]
