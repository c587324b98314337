from django.db import models
from django.utils.translation import gettext_lazy as _

from counting.balance.file import rule_from_data
from counting.balance.rules import Rule
from listbuilder.core.jobs.models import Job
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.models import Election, Selection


class Settings(models.Model):
    """An election without this row has the defaults."""

    class Choose(models.TextChoices):
        RECOUNT = "recount", _("Count that place again, among those who are able to take it")
        REORDER = "reorder", _("Take the highest on the counted list who is able to take it")

    class OnLeaving(models.TextChoices):
        MOVE_UP = "move-up", _("Those below move up")
        RECOUNT = "recount", _("The ballots are counted again without that name")

    election = models.OneToOneField(Election, models.CASCADE, primary_key=True, related_name="+")
    length = models.PositiveSmallIntegerField(null=True, blank=True)
    choose = models.CharField(max_length=10, choices=Choose, default=Choose.RECOUNT)
    on_leaving = models.CharField(max_length=10, choices=OnLeaving, default=OnLeaving.MOVE_UP)
    reopen = models.OneToOneField(Candidate, models.SET_NULL, null=True, related_name="+")
    # Once the rules are final, all of them with a format version. No other row counts any more.
    frozen = models.JSONField(null=True)
    # Who held the tag of the selection's `AcrossRule` when this list opened.
    across_holders = models.JSONField(default=list)


class FixedPlace(models.Model):
    """A place that was decided elsewhere, for a candidate or for a name off the ballot."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="fixed_places")
    place = models.PositiveSmallIntegerField()
    candidate = models.OneToOneField(Candidate, models.CASCADE, null=True, related_name="+")
    outsider = models.CharField(max_length=120, blank=True)

    class Meta:
        ordering = ["place"]
        constraints = [
            models.UniqueConstraint(fields=["election", "place"], name="one_name_a_fixed_place")
        ]

    def __str__(self) -> str:
        return self.candidate.name if self.candidate else self.outsider


class Tag(models.Model):
    election = models.ForeignKey(Election, models.CASCADE, related_name="tags")
    name = models.CharField(max_length=60)
    public = models.BooleanField(default=False)
    candidates = models.ManyToManyField(Candidate, related_name="tags")
    outsiders = models.ManyToManyField(FixedPlace, related_name="tags")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["election", "name"], name="one_tag_a_name")]

    def __str__(self) -> str:
        return self.name

    @property
    def holders(self) -> tuple[str, ...]:
        return tuple(map(str, [*self.candidates.all(), *self.outsiders.all()]))


class BalanceRule(models.Model):
    election = models.ForeignKey(Election, models.CASCADE, related_name="balance_rules")
    position = models.PositiveSmallIntegerField()  # soft rules are tried in this order
    tag = models.ForeignKey(Tag, models.RESTRICT, null=True, related_name="rules")
    keys = models.JSONField()  # as in a file of rules, without `tag`

    class Meta:
        ordering = ["position"]

    @property
    def rule(self) -> Rule:
        return rule_from_data({**self.keys, "tag": self.tag.name} if self.tag else self.keys)


class AcrossRule(models.Model):
    """A selection's balance rule across its lists. docs/auditors/across-lists.md explains it."""

    selection = models.OneToOneField(Selection, models.CASCADE, primary_key=True, related_name="+")
    tag = models.CharField(max_length=60)  # the name of a `Tag` in each list
    top = models.PositiveSmallIntegerField()
    other_tops = models.JSONField(default=dict)  # by the id of each list that differs
    least = models.PositiveSmallIntegerField()
    is_percent = models.BooleanField()
    one_place = models.BooleanField()
    choices = models.JSONField(default=dict)  # a list's id for each `Candidate.person`
    # From the first list's opening: all of the above and the lot, with a format version.
    frozen = models.JSONField(null=True)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    settled_at = models.DateTimeField(null=True)
