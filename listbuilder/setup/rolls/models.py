"""An election's roll, the conditions by which it is drawn, and its credentials."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from datetime import date
from typing import Any, ClassVar

from django.db import models
from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.jobs.models import Job
from listbuilder.party.members.files.reading import Person
from listbuilder.party.members.models import Member
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.conditions import Condition


@dataclass(frozen=True)
class Eligibility:
    """Members who have not lapsed and meet every condition. With no condition, all of them."""

    regions: list[str] = field(default_factory=list)
    joined_by: date | None = None
    columns: dict[str, list[str]] = field(default_factory=dict)
    conditions: list[Condition] = field(default_factory=list)
    anonymous: bool = False  # The roll is a pile of slips, and no member is on it.

    def admits(self, member: Member | Person) -> bool:
        def among(value: str, values: list[str]) -> bool:
            return value.casefold() in map(str.casefold, values)

        return (
            not (member.lapsed or self.anonymous)
            and (not self.regions or among(member.region, self.regions))
            and (not self.joined_by or bool(member.joined and member.joined <= self.joined_by))
            and all(among(member.other.get(name, ""), ok) for name, ok in self.columns.items())
            and all(condition.admits(member) for condition in self.conditions)
        )

    def dump(self) -> dict[str, Any]:
        joined_by = self.joined_by and self.joined_by.isoformat()
        return {"version": 2, **asdict(self), "joined_by": joined_by}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "Eligibility":
        joined_by = date.fromisoformat(stored["joined_by"]) if stored["joined_by"] else None
        conditions = [Condition(**each) for each in stored.get("conditions", [])]  # since version 2
        anonymous = stored.get("anonymous", False)
        return cls(stored["regions"], joined_by, stored["columns"], conditions, anonymous)

    def __str__(self) -> str:
        if self.anonymous:
            return _("Anonymous slips")
        return "; ".join(self._conditions()) or _("All members")

    def _conditions(self) -> Iterator[str]:
        for column, values in [(_("Region"), self.regions), *self.columns.items()]:
            if values:
                listed = ", ".join(value or _("(empty)") for value in values)
                yield _("%(column)s: %(values)s") % {"column": column, "values": listed}
        if self.joined_by:
            yield _("Joined on or before %(date)s") % {"date": date_format(self.joined_by)}
        yield from map(str, self.conditions)


class Roll(models.Model):
    """One drawing of an election's roll. It is written in chunks, and published when whole.

    Until it is frozen, each import of members draws it again. After that only officers change it.
    """

    election = models.ForeignKey(Election, models.CASCADE, related_name="rolls")
    selection = models.JSONField(default=dict)
    register_id = models.BigIntegerField(null=True)  # the version of the members that it shows
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    published = models.BooleanField(default=False)
    frozen_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["election"], condition=models.Q(published=True), name="one_roll"
            )
        ]

    @classmethod
    def of(cls, election: Election) -> "Roll | None":
        return cls.objects.filter(election=election, published=True).first()


class RollEntryManager(models.Manager["RollEntry"]):
    def of(self, election: Election) -> models.QuerySet["RollEntry"]:
        """The election's roll, without those who were struck from it."""
        return self.with_struck(election).filter(struck_at=None)

    def with_struck(self, election: Election) -> models.QuerySet["RollEntry"]:
        """Filtering by `election` alone would also find the entries of unfinished rolls."""
        published = Roll.objects.filter(election=election, published=True).values("pk")[:1]
        return self.filter(roll=models.Subquery(published))

    def entitled(self, election: Election) -> models.QuerySet["RollEntry"]:
        """Those who may vote: the whole roll, or in a hall those who are checked in."""
        entries = self.of(election)
        return entries.exclude(checked_in_at=None) if election.in_hall else entries


class RollEntry(models.Model):
    """One member's right to one ballot. It copies their details, so no import can alter it."""

    roll = models.ForeignKey(Roll, models.CASCADE, related_name="entries")
    election = models.ForeignKey(Election, models.CASCADE, related_name="+")
    number = models.CharField(max_length=64)
    name = models.CharField(max_length=200)
    email = models.CharField(max_length=254, blank=True, db_index=True)
    language = models.CharField(max_length=20, blank=True)
    region = models.CharField(max_length=200, blank=True)  # for the report; 0.1 kept none
    search = models.TextField()
    added_late = models.BooleanField(default=False)
    has_voted = models.BooleanField(default=False)  # online
    voted_on_paper = models.BooleanField(default=False)
    checked_in_at = models.DateTimeField(null=True)  # at the desk of a hall
    # A struck entry keeps its marks of having voted, which the least turnout goes by.
    struck_at = models.DateTimeField(null=True)

    # Not stored. If the entry was found by a code, these are all the entries that the code opens.
    opened_with: "Sequence[RollEntry]" = ()

    TOOK_PART = models.Q(has_voted=True) | models.Q(voted_on_paper=True)

    objects: ClassVar[RollEntryManager] = RollEntryManager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["roll", "number"], name="one_entry_per_member")
        ]

    def __str__(self) -> str:
        return self.name or self.number

    @property
    def with_number(self) -> str:
        """As the log names a member, since two may share a name."""
        return f"{self.name} ({self.number})".strip()

    @property
    def mail_language(self) -> str:
        """That of the member's mails, letters and slips."""
        return self.language or self.election.language

    @property
    def is_entitled(self) -> bool:
        present = not self.election.in_hall or self.checked_in_at is not None
        return present and self.struck_at is None

    @property
    def took_part(self) -> bool:
        return self.has_voted or self.voted_on_paper


class Credential(models.Model):
    """The hash of one code. An entry may have several, and revoking deletes them all."""

    entry = models.ForeignKey(RollEntry, models.CASCADE, related_name="credentials")
    digest = models.CharField(max_length=80, unique=True)
    # In a selection it opens the member's other lists too. No regional deputy sees such a code.
    joint = models.BooleanField(default=False)


class Mailing(models.Model):
    """One mail to the whole roll. A job queues it in chunks, and notes how far it has come."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="mailings")
    kind = models.CharField(max_length=50)
    arguments = models.JSONField(default=dict)
    non_voters_only = models.BooleanField(default=False)
    last_entry_id = models.BigIntegerField()  # whoever is added later gets a mail of their own
    queued_up_to = models.BigIntegerField(default=0)
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)


class PlannedReminder(models.Model):
    """A reminder that the clock sends. It leaves the state WAITING once, and never returns."""

    class State(models.TextChoices):
        WAITING = "waiting", gettext_lazy("Planned")
        SENT = "sent", gettext_lazy("Sent")
        NOT_OPEN = "not_open", gettext_lazy("Not sent: voting was not open")
        OVERTAKEN = "overtaken", gettext_lazy("Not sent: a later reminder took its place")
        IN_DOUBT = "in_doubt", gettext_lazy("May have been sent before the restore")

    election = models.ForeignKey(Election, models.CASCADE, related_name="planned_reminders")
    at = models.DateTimeField()
    state = models.CharField(max_length=10, choices=State, default=State.WAITING)

    class Meta:
        ordering = ["at"]
        constraints = [
            models.UniqueConstraint(fields=["election", "at"], name="one_reminder_at_a_time")
        ]


class Notice(models.Model):
    """What the officers told the whole roll. It brings no link to the ballot."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="notices")
    subject = models.CharField(max_length=150, blank=True)  # An extension has its own.
    subject_second = models.CharField(max_length=150, blank=True)
    text = models.TextField(blank=True)
    text_second = models.TextField(blank=True)
    is_extension = models.BooleanField(default=False)
    with_booklet = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)


class Bounce(models.Model):
    """An address on the roll to which the mail provider could not deliver."""

    election = models.ForeignKey(Election, models.CASCADE, related_name="bounces")
    email = models.CharField(max_length=254)
    reason = models.CharField(max_length=300, blank=True)
    # Only those who have not voted are reminded, so the help desk must not see a reminder bounce.
    before_reminders = models.BooleanField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["election", "email"], name="one_bounce")]
