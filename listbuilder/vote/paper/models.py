"""Envelopes belong to members, and papers to batches. Nothing leads from the one to the other."""

from django.db import models

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry


class PostalEnvelope(models.Model):
    """A member's envelope has come back. Any further ones of theirs are never opened."""

    entry = models.OneToOneField(RollEntry, models.CASCADE, related_name="+")
    checked_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    checked_at = models.DateTimeField(auto_now_add=True)
    further = models.PositiveIntegerField(default=0)


class Pile(models.Model):
    """The papers that came out of the envelopes. It exists from the moment they are opened."""

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    envelopes = models.PositiveIntegerField()
    # Envelopes that held no paper, or several.
    empty = models.PositiveIntegerField(default=0)
    # Numbers are written on the bundles of paper, so none is given out twice.
    last_batch = models.PositiveIntegerField(default=0)
    # The papers that joined the ballot set. None until it is frozen.
    ballots = models.PositiveIntegerField(null=True)

    @property
    def void(self) -> int:
        """Once frozen: the envelopes that gave no ballot, being empty or their paper rejected."""
        return self.envelopes - (self.ballots or 0)


class Batch(models.Model):
    pile = models.ForeignKey(Pile, models.CASCADE, related_name="batches")
    number = models.PositiveIntegerField()
    size = models.PositiveIntegerField()
    # Of an uploaded batch: the file's name, and what its reader remarked.
    file_name = models.CharField(max_length=200, blank=True)
    notes = models.JSONField(default=list)
    # The form of the rankings in its typings and decisions: 1 is `ballot_paper.Ranking`.
    format = models.PositiveSmallIntegerField(default=1)

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["pile", "number"], name="one_batch_a_number")
        ]

    def __str__(self) -> str:
        return str(self.number)


class Typing(models.Model):
    """One person's reading of a batch: for each paper a ranking, or null where it is doubtful."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="typings")
    typist = models.ForeignKey(User, models.PROTECT, related_name="+")
    papers = models.JSONField(default=list)
    finished = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["batch", "typist"], name="one_typing_each")]

    def __str__(self) -> str:
        return str(self.typist)


class Decision(models.Model):
    """What an officer found on a paper whose typings differ, or ruled on a doubtful one."""

    batch = models.ForeignKey(Batch, models.CASCADE, related_name="decisions")
    paper = models.PositiveIntegerField()  # from 1
    officer = models.ForeignKey(User, models.PROTECT, related_name="+")
    ranking = models.JSONField(null=True)  # None rejects the paper
    reason = models.TextField(blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["batch", "paper"], name="one_decision")]
