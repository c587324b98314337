"""How each list of a selection stands. Each kind of fact takes one query for all the lists."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from uuid import UUID

from django.db.models import Count, F
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.balance.rules import Balance
from listbuilder.core.activity.models import Log
from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.models import ListVersion, Signature
from listbuilder.setup.balance.models import Tag
from listbuilder.setup.balance.selectors import balances_being_set, verdict_for
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.mail_names import REMINDER
from listbuilder.setup.rolls.models import Mailing, Roll, RollEntry
from listbuilder.vote.voting.status import Turnout, turnouts

State = Election.State

Link = tuple[str, str]  # its words and its address


@dataclass
class Row:
    election: Election
    turnout: Turnout
    log_head: str = ""  # It changes with every act.
    reminders: int = 0
    candidates: list[Candidate] = field(default_factory=list)

    # Only while the list is being set up.
    roll: Roll | None = None  # as last chosen
    roll_size: int = 0
    call: Call | None = None
    waiting_nominations: int = 0
    balance: Balance = field(default_factory=Balance)
    breaks_a_promise: bool = False

    # Once its ballots are in.
    version: ListVersion | None = None
    certified: ListVersion | None = None  # the latest
    signers: list[UUID] = field(default_factory=list)  # whose signature on `version` counts
    findings: list[Finding] = field(default_factory=list)

    @property
    def unanswered(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.answered_at is None]

    @property
    def is_drawing(self) -> bool:
        roll = self.roll
        return bool(roll and not roll.published and roll.job and roll.job.is_active)

    @property
    def missing(self) -> list[Link]:
        """The blockers of the list's own task list, in short, without those of the shared key."""
        if self.election.state != State.SETUP:
            return []
        return [
            (words, reverse(route, args=[self.election.pk])) for words, route in self._missing()
        ]

    def _missing(self) -> Iterator[tuple[str, str]]:
        election, roll = self.election, self.roll
        if election.closes_at and election.closes_at <= timezone.now():
            yield _("The closing time has passed"), "office:dates"
        if self.call and self.call.has_dates:
            if not self.call.has_closed:
                yield _("Nominations have not closed"), "nominations:list"
            if self.waiting_nominations:
                waiting = _("Nominations to decide: %(count)d")
                yield waiting % {"count": self.waiting_nominations}, "nominations:list"
        if self.breaks_a_promise:
            yield _("A private tag was made public"), "balance:rules"
        if len(self.candidates) < max(2, election.least_choices):
            yield _("Too few candidates"), "candidates:list"
        advised = any(candidate.advised_place for candidate in self.candidates)
        if election.name_order == Election.NameOrder.ADVICE and not advised:
            yield _("No advisory order"), "campaign:home"
        names = tuple((candidate.name, candidate.withdrawn) for candidate in self.candidates)
        if self.balance != Balance() and verdict_for(self.balance, names).problem:
            yield _("The balance rules cannot be met"), "balance:rules"
        if self.is_drawing:
            yield _("The roll is being drawn up"), "rolls:roll"
        elif not (roll and roll.published and (self.roll_size or roll.frozen_at)):
            yield _("No roll"), "rolls:roll"

    @property
    def state(self) -> str:
        election, version = self.election, self.version
        if election.state != State.FROZEN or version is None:
            return election.get_state_display()
        if version.is_counting:
            return _("Being counted")
        if version.state == ListVersion.State.DRAFT and self.signers:
            return _("Signed by one officer")
        return str(version.state.label)


def rows_of(lists: Sequence[Election]) -> list[Row]:
    voted = turnouts([election for election in lists if election.state != State.SETUP])
    rows = {each.pk: Row(each, voted.get(each.pk, Turnout(0, 0))) for each in lists}
    for log in Log.objects.filter(pk__in=rows):
        rows[log.pk].log_head = log.head
    reminders = Mailing.objects.filter(election__in=rows, kind=REMINDER)
    for pk, count in Counter(reminders.values_list("election", flat=True)).items():
        rows[pk].reminders = count
    for candidate in Candidate.objects.filter(election__in=rows).defer("statement"):
        rows[candidate.election_id].candidates.append(candidate)
    _add_set_up({pk: row for pk, row in rows.items() if row.election.state == State.SETUP})
    _add_versions({pk: row for pk, row in rows.items() if row.election.state == State.FROZEN})
    return list(rows.values())


def _add_set_up(rows: dict[UUID, Row]) -> None:
    rolls = Roll.objects.filter(election__in=rows)
    for roll in rolls.select_related("job").order_by("pk"):
        rows[roll.election_id].roll = roll
    entries = RollEntry.objects.filter(roll__in=rolls.filter(published=True), struck_at=None)
    for pk, size in entries.values_list("election").annotate(Count("pk")):
        rows[pk].roll_size = size
    for call in Call.objects.filter(election__in=rows):
        rows[call.pk].call = call
    waiting = Nomination.objects.filter(
        participant__election__in=rows, state=Nomination.State.WAITING
    )
    for pk in waiting.values_list("participant__election", flat=True):
        rows[pk].waiting_nominations += 1
    for pk, balance in balances_being_set([row.election for row in rows.values()]).items():
        rows[pk].balance = balance
    public = Tag.objects.filter(election__in=rows, public=True)
    for told in ("promises__participant__candidate", "copied_promises__candidate"):
        for pk in public.filter(**{told: F("candidates")}).values_list("election", flat=True):
            rows[pk].breaks_a_promise = True


def _add_versions(rows: dict[UUID, Row]) -> None:
    versions = ListVersion.objects.filter(election__in=rows, set_aside_at=None)
    for version in versions.select_related("job").order_by("number"):
        row = rows[version.election_id]
        version.election, row.version = row.election, version
        row.certified = version if version.certified_at else row.certified
    signers = defaultdict(list)
    by_officers = Signature.objects.filter(
        version__in=versions,
        officer__roles__election=F("version__election"),
        officer__roles__kind=OFFICER,
    )
    for version_id, officer_id in by_officers.values_list("version", "officer"):
        signers[version_id].append(officer_id)
    for row in rows.values():
        row.signers = signers[row.version.pk] if row.version else []
    findings = Finding.objects.filter(election__in=rows, kind=Finding.Kind.FINDING)
    for finding in findings.select_related("version"):
        rows[finding.election_id].findings.append(finding)
