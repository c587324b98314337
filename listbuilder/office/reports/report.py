"""One election's report. Of the log it reads only the hashed part, which a purge leaves whole.

Anybody's free text may name a voter, so the only such text here is what `Remarks` holds.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Prefetch, prefetch_related_objects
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
from listbuilder.office.reports.models import FinalFigures, Remarks
from listbuilder.office.reports.services import final_figures
from listbuilder.office.reports.turnout import LEAST_GROUP, Region, by_day
from listbuilder.office.uploads.events import FileUploaded
from listbuilder.outcome.audit.models import Finding
from listbuilder.outcome.results.explanations import history
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.published import published_versions
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.views.lists import version_context
from listbuilder.setup.candidates.events import CandidateWithdrawn
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import rule_sentences
from listbuilder.setup.elections.standing import label_of
from listbuilder.setup.rolls import events as rolls
from listbuilder.setup.rolls.mail_names import REMINDER
from listbuilder.vote.paper.events import EnvelopesOpened
from listbuilder.vote.voting import events as voting
from listbuilder.vote.voting.models import Opening
from listbuilder.vote.voting.status import (
    Turnout,
    against_least,
    strikes_among,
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
    (gettext_lazy("Links revoked"), [rolls.CredentialsRevoked, rolls.CodesEndedElsewhere]),
    (gettext_lazy("Slips replaced"), [hall.SlipReplaced, hall.SlipReplacedAfterVoting]),
    (gettext_lazy("Check-ins undone"), [hall.CheckInUndone]),
    (gettext_lazy("Voters struck"), [voting.VoterStruck]),
]


class Line(NamedTuple):
    at: datetime
    what: str
    number: int | None = None


READ = {
    *STEPS,
    *(event.kind for _label, same in ROLL_CHANGES for event in same),
    CandidateWithdrawn.kind,
    rolls.RollMailed.kind,
}


@dataclass(frozen=True)
class Sources:
    """What a report is made of, besides the election's own prefetched rows."""

    version: ListVersion | None
    log: list[Entry]
    call: Call | None
    opening: Opening | None
    figures: FinalFigures | None
    remarks: Remarks

    def logged(self, *kinds: str) -> list[Entry]:
        return [entry for entry in self.log if entry.event in kinds]


def report_of(election: Election) -> dict[str, Any]:
    """The context of office/reports/election.html. It is the same whoever reads it."""
    election = Election.objects.get(pk=election.pk)  # The caller's must keep no prefetched rows.
    sources = _sources([election])[election]
    counted = election.versions.filter(set_aside_at=None).exclude(counted_at=None)
    version, figures = (
        sources.version or counted.first(),
        sources.figures or final_figures(election),
    )
    return _report(election, replace(sources, version=version, figures=figures))


def published_reports(lists: Sequence[Election]) -> dict[Election, dict[str, Any]]:
    """Of those that are published, with the same queries for any number of them."""
    return {
        each: _report(each, sources) for each, sources in _sources(lists).items() if sources.version
    }


def _sources(lists: Sequence[Election]) -> dict[Election, Sources]:
    versions = published_versions(lists)
    findings = Prefetch("findings", Finding.objects.select_related("version").order_by("pk"))
    prefetch_related_objects(lists, "standing_changes", "daily_totals", findings)
    ids = [election.pk for election in lists]
    log = list(Entry.objects.filter(log__in=ids, event__in=READ))
    calls = {call.election_id: call for call in Call.objects.filter(election__in=ids)}
    openings = Opening.objects.defer("trackers").in_bulk(ids)
    figures, remarks = FinalFigures.objects.in_bulk(ids), Remarks.objects.in_bulk(ids)
    return {
        each: Sources(
            version=versions.get(each),
            log=[entry for entry in log if entry.log_id == each.pk],
            call=calls.get(each.pk),
            opening=openings.get(each.pk),
            figures=figures.get(each.pk),
            remarks=remarks.get(each.pk) or Remarks(election=each),
        )
        for each in lists
    }


def _report(election: Election, sources: Sources) -> dict[str, Any]:
    version, remarks, findings = sources.version, sources.remarks, election.findings.all()
    reader = Reader(version) if version else None
    versions = history(reader)[::-1] if reader else []
    report: dict[str, Any] = {
        "election": election,
        "version": version,
        "reader": reader,
        "list": version_context(reader) if reader else None,
        "timetable": sorted(
            _timetable(election, sources, [each.version for each in versions]),
            key=lambda line: line.at,
        ),
        "withdrawals": [
            *_withdrawals(election, sources),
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
        report |= _roll_and_mail(sources) | _turnout(election, sources)
    return report


def _timetable(election: Election, sources: Sources, versions: list[ListVersion]) -> Iterator[Line]:
    if (call := sources.call) and call.has_opened:
        yield Line(call.opens_at, _("Nominations opened"))
        if call.closes_at <= timezone.now():
            yield Line(call.closes_at, _("Nominations closed"))
    for entry in sources.logged(*STEPS):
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


def _withdrawals(election: Election, sources: Sources) -> Iterator[Line]:
    names = {candidate.number: candidate.name for candidate in election.candidates.all()}
    for entry in sources.logged(CandidateWithdrawn.kind):
        name = names[entry.data["number"]]
        yield Line(entry.at, f"{name}: {_('Withdrew before the count.')}")


def _roll_and_mail(sources: Sources) -> dict[str, Any]:
    rows = [
        (label, len(found), sum(bool(entry.data.get("had_voted")) for entry in found))
        for label, same in ROLL_CHANGES
        if (found := sources.logged(*(event.kind for event in same)))
    ]
    frozen = sources.logged(rolls.RollFrozen.kind)
    return {
        "roll_size": frozen[0].data["size"] if frozen else None,
        "roll_changes": rows,
        "mailings": [_mailing(entry) for entry in sources.logged(rolls.RollMailed.kind)],
    }


def _mailing(entry: Entry) -> Line:
    """A reminder's recipients are not counted: they would give the turnout at that minute."""
    kind = entry.data["mail"]
    recipients = None if kind == REMINDER else entry.data["recipients"]
    return Line(entry.at, str(kinds()[kind].label), recipients)


def _turnout(election: Election, sources: Sources) -> dict[str, Any]:
    opening, struck, figures = sources.opening, strikes_among(sources.log), sources.figures
    # Once the box is open, a visitor's request need not count the roll.
    whole = Turnout(opening.voted, opening.roll) if opening else turnout(election)
    over, least = election.state in Election.OVER, election.least_turnout
    by_days = over and (election.selection_id is None or (figures and not figures.regional))
    return {
        "turnout": whole,
        "opening": opening,
        "strikes": struck,
        "least_turnout": against_least(least, whole, struck) if least else None,
        "figures": figures,
        "over": over,
        "days": by_day(election, whole.voted + struck.ballots) if by_days else [],
        "regions": [Region(**region) for region in figures.regions] if figures else [],
        "least_group": LEAST_GROUP,
    }
