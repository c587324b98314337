from django.db import models

from listbuilder.core.jobs.models import Job
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election


class Box(models.Model):
    """The public side of an election's key. Until voting opens, a new key may replace it."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="box")
    public_key = models.BinaryField(max_length=32)
    threshold = models.PositiveSmallIntegerField()
    # How many names a ballot can hold, fixed when voting opens.
    candidates = models.PositiveSmallIntegerField(default=0)
    # From the first share handed in, or the order to open the box. Voting cannot reopen then.
    unlocked = models.BooleanField(default=False)
    # The latest attempt to open the box.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return self.key_name

    @property
    def key_name(self) -> str:
        """Enough of the public key for a person to tell one key's file from another's."""
        return bytes(self.public_key)[:4].hex().upper()

    @property
    def held_by_server(self) -> bool:
        return self.threshold == 1


class Share(models.Model):
    """What is known about one share of the key. Its words never enter the database."""

    box = models.ForeignKey(Box, models.CASCADE, related_name="shares")
    # None for the key that the server holds, of which any officer may keep the copy.
    trustee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    collected = models.BooleanField(default=False)
    proved = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.digest


class Opening(models.Model):
    """What came out of the box besides the ballots, and the numbers that were reconciled."""

    election = models.OneToOneField(
        Election, models.CASCADE, primary_key=True, related_name="opening"
    )
    roll = models.PositiveIntegerField()
    voted = models.PositiveIntegerField()
    set_aside = models.PositiveIntegerField()
    ballots = models.PositiveIntegerField()
    # One a line, sorted, so that their order says nothing about voters or ballots.
    trackers = models.TextField()
    # Whether the key folder has been emptied and SQLite's log truncated.
    wiped = models.BooleanField(default=False)

    def __str__(self) -> str:
        return str(self.pk)
