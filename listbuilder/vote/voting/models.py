"""The ballot box, the shares of its key, and the envelopes in it."""

from django.db import models

from listbuilder.core.jobs.models import Job
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.sealing import MARK_BYTES


class PublicKey(models.Model):
    """The public side of a key. Until voting opens, a new key may replace it."""

    public_key = models.BinaryField(max_length=32)
    threshold = models.PositiveSmallIntegerField()

    class Meta:
        abstract = True

    @property
    def key_name(self) -> str:
        """Enough of the public key for a person to tell one key's file from another's."""
        return bytes(self.public_key)[:4].hex().upper()

    @property
    def held_by_server(self) -> bool:
        return self.threshold == 1


class Box(PublicKey):
    """An election's ballot box, with the key that seals it."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="box")
    # How many names a ballot can hold, fixed when voting opens.
    candidates = models.PositiveSmallIntegerField(default=0)
    # From the first share handed in, or the order to open the box. Voting cannot reopen then.
    unlocked = models.BooleanField(default=False)
    # The latest attempt to open the box.
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")


class SharedKey(PublicKey):
    """The one key of a selection's lists. Each gets a `Box` with a copy of it as voting opens."""

    selection = models.OneToOneField(Selection, models.CASCADE, primary_key=True, related_name="+")
    # Whether its key folder has been emptied, after the last box was opened or abandoned.
    wiped = models.BooleanField(default=False)


class Share(models.Model):
    """What is known about one share of the key. Its words never enter the database."""

    # It belongs to one of these two.
    box = models.ForeignKey(Box, models.CASCADE, null=True, related_name="shares")
    shared_key = models.ForeignKey(SharedKey, models.CASCADE, null=True, related_name="shares")
    # None for the key that the server holds, of which any officer may keep the copy.
    trustee = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    digest = models.CharField(max_length=64, unique=True)
    collected = models.BooleanField(default=False)
    proved = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    @property
    def key(self) -> Box | SharedKey:
        key = self.box or self.shared_key
        assert key is not None
        return key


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


class Envelope(models.Model):
    """A voter's sealed ballot. It bears no time, which could be matched with other records."""

    entry = models.OneToOneField(
        RollEntry, models.PROTECT, primary_key=True, related_name="envelope"
    )
    sealed = models.BinaryField()
    # The mark of each of this voter's submissions, end to end. The last is this ballot's.
    marks = models.BinaryField()

    @property
    def revision(self) -> int:
        """How often this voter has cast a ballot."""
        return len(self.marks) // MARK_BYTES

    def revision_of(self, mark: bytes) -> int | None:
        """The revision that a submission made, or None if it is new."""
        marks = bytes(self.marks)
        for start in range(0, len(marks), MARK_BYTES):
            if marks[start : start + MARK_BYTES] == mark:
                return start // MARK_BYTES + 1
        return None


class BadEnvelope(models.Model):
    """An envelope that will not open, or does not agree with the roll. It stops the opening."""

    OFFICERS_NEEDED = 2

    entry = models.OneToOneField(RollEntry, models.PROTECT, related_name="+")
    set_aside_by = models.ManyToManyField(User, related_name="+")

    @property
    def is_set_aside(self) -> bool:
        return len(self.set_aside_by.all()) >= self.OFFICERS_NEEDED
