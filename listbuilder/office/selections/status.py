"""How each list of a selection stands. Each kind of fact takes one query for all the lists."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from uuid import UUID

from django.db.models import Count, F
from django.utils.translation import gettext as _

from counting.balance.rules import Balance
from listbuilder.core.activity.models import Log
from listbuilder.office.officers.facts import Facts, Rolls
from listbuilder.office.officers.services import blocked_steps
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.certifying import RESULT_MAIL
from listbuilder.outcome.results.models import ListVersion, Signature
from listbuilder.setup.balance.across import under_the_rule
from listbuilder.setup.candidates.models import Candidate
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.mail_names import NOTICE, REMINDER
from listbuilder.setup.rolls.models import Mailing
from listbuilder.setup.rolls.services.mailing import troubled_mails
from listbuilder.vote.voting.status import Turnout, share_handed_in, turnouts

State = Election.State

Link = tuple[str, str]  # its words and its address


@dataclass
class Row:
    election: Election
    turnout: Turnout
    log_head: str = ""  # It changes with every act.
    reminders: int = 0
    notices: int = 0
    troubled_mails: int = 0
    is_unsealing: bool = False  # so that it cannot be extended

    # Only while the list is being set up.
    candidates: list[Candidate] = field(default_factory=list)
    rolls: Rolls = field(default_factory=Rolls)
    balance: Balance = field(default_factory=Balance)
    missing: list[Link] = field(default_factory=list)  # the blockers that are the list's own

    # Once its ballots are in.
    version: ListVersion | None = None
    certified: ListVersion | None = None  # the latest
    published: ListVersion | None = None  # the latest
    is_mailed: bool = False  # that one, to the members
    awaits_settlement: bool = False  # of the rule across lists
    signers: list[UUID] = field(default_factory=list)  # whose signature on `version` counts
    findings: list[Finding] = field(default_factory=list)

    @property
    def unanswered(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.answered_at is None]

    @property
    def is_drawing(self) -> bool:
        roll = self.rolls.latest
        return bool(roll and not roll.published and roll.job and roll.job.is_active)

    @property
    def state(self) -> str:
        election, version = self.election, self.version
        if election.state != State.FROZEN or version is None:
            return election.get_state_display()
        if version.is_counting:
            return _("Being counted")
        if version.state == ListVersion.State.DRAFT and self.awaits_settlement:
            return _("Waits for the balance across lists")
        if version.state == ListVersion.State.DRAFT and self.signers:
            return _("Signed by one officer")
        return str(version.state.label)

    @property
    def summary(self) -> str:
        """For a page that leaves this list out of an act."""
        if self.is_mailed:
            return _("Published, and its result was mailed")
        return " ".join(words for words, _address in self.missing).rstrip(".") or self.state


def rows_of(lists: Sequence[Election]) -> list[Row]:
    voted = turnouts([election for election in lists if election.state != State.SETUP])
    rows = {each.pk: Row(each, voted.get(each.pk, Turnout(0, 0))) for each in lists}
    for log in Log.objects.filter(pk__in=rows):
        rows[log.pk].log_head = log.head
    for pk, kind in Mailing.objects.filter(election__in=rows).values_list("election", "kind"):
        rows[pk].reminders += kind == REMINDER
        rows[pk].notices += kind == NOTICE
    for pk, count in troubled_mails(*lists).values_list("election_id").annotate(Count("pk")):
        rows[pk].troubled_mails = count
    joint = [each for each in lists if each.is_joint]
    if joint and share_handed_in(joint[0]):
        for election in joint:
            rows[election.pk].is_unsealing = True
    _add_set_up({pk: row for pk, row in rows.items() if row.election.state == State.SETUP})
    _add_versions({pk: row for pk, row in rows.items() if row.election.state == State.FROZEN})
    return list(rows.values())


def _add_set_up(rows: dict[UUID, Row]) -> None:
    facts = Facts([row.election for row in rows.values()])
    for pk, row in rows.items():
        row.candidates, row.rolls = facts.candidates[pk], facts.rolls[pk]
        row.balance = facts.balances[pk]
        blocked = blocked_steps(row.election, facts, with_shared=False)
        row.missing = [(blocker, step.url) for step in blocked for blocker in step.blockers]


def _add_versions(rows: dict[UUID, Row]) -> None:
    versions = ListVersion.objects.filter(election__in=rows, set_aside_at=None)
    for version in versions.select_related("job").order_by("number"):
        row = rows[version.election_id]
        version.election, row.version = row.election, version
        row.certified = version if version.certified_at else row.certified
        row.published = version if version.published_at else row.published
    results = Mailing.objects.filter(election__in=rows, kind=RESULT_MAIL)
    mailed = {arguments["version_id"] for arguments in results.values_list("arguments", flat=True)}
    under_rule = under_the_rule([row.election for row in rows.values()])
    signers = defaultdict(list)
    by_officers = Signature.objects.filter(
        version__in=versions,
        officer__roles__election=F("version__election"),
        officer__roles__kind=OFFICER,
    )
    for version_id, officer_id in by_officers.values_list("version", "officer"):
        signers[version_id].append(officer_id)
    for row in rows.values():
        row.is_mailed = row.published is not None and str(row.published.pk) in mailed
        if row.version:
            row.signers = signers[row.version.pk]
            row.awaits_settlement = row.election in under_rule and not row.version.rules.across
    findings = Finding.objects.filter(election__in=rows, kind=Finding.Kind.FINDING)
    for finding in findings.select_related("version"):
        rows[finding.election_id].findings.append(finding)
