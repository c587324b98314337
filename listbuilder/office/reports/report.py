"""One election's report. Of the log it reads only the hashed part, which a purge leaves whole.

Anybody's free text may name a voter, so the only such text here is what `Remarks` holds.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Count, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from listbuilder.core.activity.events import Event
from listbuilder.core.activity.models import Entry
from listbuilder.core.mail.letters import kinds
from listbuilder.core.texts import Text
from listbuilder.office.hall import events as hall
from listbuilder.office.nominations.models import Call
from listbuilder.office.officers import events as officers
from listbuilder.office.reports.models import Remarks
from listbuilder.office.reports.services import final_figures
from listbuilder.office.reports.turnout import LEAST_GROUP, Region, by_day
from listbuilder.office.uploads.events import FileUploaded
from listbuilder.outcome.results.explanations import history
from listbuilder.outcome.results.models import ListVersion, published_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.views.lists import list_context
from listbuilder.setup.candidates.events import CandidateWithdrawn
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import rule_sentences
from listbuilder.setup.elections.standing import label_of
from listbuilder.setup.rolls import events as rolls
from listbuilder.setup.rolls.services.mailing import REMINDER
from listbuilder.vote.paper.events import EnvelopesOpened
from listbuilder.vote.voting import events as voting
from listbuilder.vote.voting.status import (
    Turnout,
    least_turnout_of,
    reconciliation,
    strikes,
    turnout,
)

STEPS = {
    FileUploaded.kind: gettext_lazy("The ballot file was uploaded"),
    rolls.RollFrozen.kind: gettext_lazy("The roll was fixed"),
    officers.VotingOpened.kind: gettext_lazy("Voting opened"),
    officers.VotingExtended.kind: gettext_lazy("Voting was extended"),
    officers.VotingReopened.kind: gettext_lazy("Voting was opened again"),
    officers.VotingClosed.kind: gettext_lazy("Voting closed"),
    officers.VotingClosedEarly.kind: gettext_lazy("Voting was closed before the deadline"),
    EnvelopesOpened.kind: gettext_lazy("The postal envelopes were opened"),
    voting.BoxOpened.kind: gettext_lazy("The ballot box was opened"),
    voting.VoteAbandoned.kind: gettext_lazy("The vote was abandoned"),
    # These events are hosting's, which lies above this app.
    "restored": gettext_lazy("The election was restored from a backup"),
    "voting_paused": gettext_lazy("Voting was paused"),
    "voting_resumed": gettext_lazy("Voting was resumed"),
}

ROLL_CHANGES: list[tuple[Text, Sequence[type[Event]]]] = [
    (gettext_lazy("Members added"), [rolls.EntryAdded]),
    (gettext_lazy("Addresses corrected"), [rolls.AddressCorrected]),
    (gettext_lazy("Links revoked"), [rolls.CredentialsRevoked]),
    (gettext_lazy("Slips replaced"), [hall.SlipReplaced, hall.SlipReplacedAfterVoting]),
    (gettext_lazy("Check-ins undone"), [hall.CheckInUndone]),
    (gettext_lazy("Voters struck"), [voting.VoterStruck]),
]


class Line(NamedTuple):
    at: datetime
    what: str
    number: int | None = None


def report_of(election: Election) -> dict[str, Any]:
    """The context of office/reports/election.html. It is the same whoever reads it."""
    counted = election.versions.filter(set_aside_at=None).exclude(counted_at=None)
    version = published_version(election) or counted.first()
    reader = Reader(version) if version else None
    versions = history(reader)[::-1] if reader else []
    remarks = Remarks.of(election)
    findings = election.findings.select_related("version").order_by("pk")
    report: dict[str, Any] = {
        "election": election,
        "version": version,
        "reader": reader,
        "list": list_context(reader) if reader else None,
        "timetable": sorted(
            _timetable(election, [each.version for each in versions]), key=lambda line: line.at
        ),
        "withdrawals": [
            *_withdrawals(election),
            *(
                Line(each.version.created_at, sentence)
                for each in versions
                for change in each.changes
                for sentence in change.sentences
            ),
        ],
        "findings": [(each, *remarks.quoted.get(str(each.pk), ["", ""])) for each in findings],
        "remarks": remarks,
    }
    if election.source == Election.Source.VOTE:
        report["vote_rules"] = rule_sentences(election)
    if election.opened_at:
        report |= _roll_and_mail(election) | _turnout(election)
    return report


def _logged(election: Election, *kinds: str) -> QuerySet[Entry]:
    return Entry.objects.filter(log=election.pk, event__in=kinds)


def _timetable(election: Election, versions: list[ListVersion]) -> Iterator[Line]:
    if (call := Call.of(election)) and call.has_opened:
        yield Line(call.opens_at, _("Nominations opened"))
        if call.closes_at <= timezone.now():
            yield Line(call.closes_at, _("Nominations closed"))
    for entry in _logged(election, *STEPS):
        at, what = entry.at, str(STEPS[entry.event])
        if closed_at := entry.data.get("closed_at"):  # The clock may have come late.
            at = datetime.fromisoformat(closed_at).replace(microsecond=0)
        if closes_at := entry.data.get("closes_at"):
            time = election.local_time(datetime.fromisoformat(closes_at))
            what += ". " + _("Deadline: %(time)s") % {"time": time}
        yield Line(at, what)
    for version in versions:
        for moment, sentence in [
            (version.counted_at, _("Version %(number)d was counted")),
            (version.certified_at, _("Version %(number)d was certified")),
            (version.published_at, _("Version %(number)d was published")),
        ]:
            if moment:
                yield Line(moment, sentence % {"number": version.number})
    for change in election.standing_changes.all():
        yield Line(change.at, label_of(change.standing, change.provisional_until))


def _withdrawals(election: Election) -> Iterator[Line]:
    names = dict(election.candidates.values_list("number", "name"))
    for entry in _logged(election, CandidateWithdrawn.kind):
        name = names[entry.data["number"]]
        yield Line(entry.at, f"{name}: {_('Withdrew before the count.')}")


def _roll_and_mail(election: Election) -> dict[str, Any]:
    changes = _logged(election, *(event.kind for _label, same in ROLL_CHANGES for event in same))
    counts = changes.values("event").annotate(
        times=Count("pk"), had_voted=Count("pk", filter=Q(data__had_voted=True))
    )
    by_kind = {row["event"]: row for row in counts.order_by()}
    rows = [
        (label, sum(row["times"] for row in found), sum(row["had_voted"] for row in found))
        for label, same in ROLL_CHANGES
        if (found := [by_kind[event.kind] for event in same if event.kind in by_kind])
    ]
    frozen = _logged(election, rolls.RollFrozen.kind).first()
    return {
        "roll_size": frozen.data["size"] if frozen else None,
        "roll_changes": rows,
        "mailings": [_mailing(entry) for entry in _logged(election, rolls.RollMailed.kind)],
    }


def _mailing(entry: Entry) -> Line:
    """A reminder's recipients are not counted: they would give the turnout at that minute."""
    kind = entry.data["mail"]
    recipients = None if kind == REMINDER else entry.data["recipients"]
    return Line(entry.at, str(kinds()[kind].label), recipients)


def _turnout(election: Election) -> dict[str, Any]:
    opening, struck, figures = reconciliation(election), strikes(election), final_figures(election)
    # Once the box is open, a visitor's request need not count the roll.
    whole = Turnout(opening.voted, opening.roll) if opening else turnout(election)
    over = election.state in Election.OVER
    return {
        "turnout": whole,
        "opening": opening,
        "strikes": struck,
        "least_turnout": least_turnout_of(election),
        "figures": figures,
        "over": over,
        "days": by_day(election, whole.voted + struck.ballots) if over else [],
        "regions": [Region(**region) for region in figures.regions] if figures else [],
        "least_group": LEAST_GROUP,
    }
