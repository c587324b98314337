from django.db import models

from listbuilder.party.members.models import User
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.sealing import MARK_BYTES


class Envelope(models.Model):
    """A voter's sealed ballot. It bears no time, which could be matched with other records."""

    entry = models.OneToOneField(
        RollEntry, models.PROTECT, primary_key=True, related_name="envelope"
    )
    sealed = models.BinaryField()
    # The mark of each of this voter's submissions, end to end. The last is this ballot's.
    marks = models.BinaryField()

    def __str__(self) -> str:
        return str(self.pk)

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

    def __str__(self) -> str:
        return str(self.pk)

    @property
    def is_set_aside(self) -> bool:
        return len(self.set_aside_by.all()) >= self.OFFICERS_NEEDED
