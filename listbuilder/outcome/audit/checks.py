"""What the auditor's page checks each time it opens. Each check compares separate records."""

import io
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from counting import CountingError
from counting.bundle import archive, ballots_digest, decision_lines, stated_result, trackers_digest
from counting.bundle.strikes import check_strikes
from counting.bundle.verify import fingerprint
from counting.chain import Link, export_chain
from listbuilder.core.activity.services import check_log, log_links
from listbuilder.core.errors import Refusal
from listbuilder.outcome.results.events import BundleFrozen
from listbuilder.outcome.results.models import ListVersion
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.paper.events import EnvelopesOpened, PapersMerged
from listbuilder.vote.paper.status import pile_of, to_open
from listbuilder.vote.trustees.events import ArchiveFinished, BoxDecrypted
from listbuilder.vote.trustees.status import finished_archive
from listbuilder.vote.verifiable.events import TrackersPublished
from listbuilder.vote.voting import status
from listbuilder.vote.voting.events import BoxOpened, VoterStruck


class Check(NamedTuple):
    claim: str
    holds: bool
    detail: str = ""


def checks(election: Election, version: ListVersion | None) -> list[Check]:
    log = log_links(election_id=election.pk)
    found = [_chain(election), *_strikes(election, log), *_box(election, log)]
    if election.state == Election.State.FROZEN:
        found += _ballots(election.ballot_set, log)
    if election.state == Election.State.FROZEN and election.is_verifiable:
        found += _proofs(election, log)
    if version:
        found += _bundle(version, log)
    return found


def _chain(election: Election) -> Check:
    claim = _("Every entry of the log follows from the one before it.")
    try:
        check_log(election_id=election.pk)
    except Refusal as refusal:
        return Check(claim, False, str(refusal))
    return Check(claim, True)


def _strikes(election: Election, log: list[Link]) -> Iterator[Check]:
    logged = {
        entry.data["entry_id"]: entry.data["had_voted"]
        for entry, _hash in log
        if entry.event == VoterStruck.kind
    }
    struck = RollEntry.objects.with_struck(election).exclude(struck_at=None)
    marked = {entry.pk: entry.took_part for entry in struck}
    if (logged or marked) and not election.purged_at:
        yield Check(
            _("The struck voters are those that were logged, and none has a ballot in the box."),
            marked == logged and not struck.filter(envelope__isnull=False).exists(),
        )
    if logged and election.state == Election.State.FROZEN:
        claim = _("The figures at the close, less those struck since, are those of the opening.")
        try:
            check_strikes(log, election.ballot_set.total)
        except CountingError as error:
            yield Check(claim, False, str(error))
        else:
            yield Check(claim, True)


def _box(election: Election, log: list[Link]) -> Iterator[Check]:
    opening = status.reconciliation(election)
    if opening is None:
        return
    now, trackers = status.turnout(election), status.trackers(election) or []
    logged = _logged(log, BoxOpened.kind)
    pile = pile_of(election)
    on_paper, void = (pile.ballots or 0, pile.void) if pile else (0, 0)
    figures = {name: getattr(opening, name) for name in ("roll", "voted", "set_aside", "ballots")}
    yield Check(
        _("The figures of the opening are those that were logged."),
        figures.items() <= logged.items(),
    )
    if election.purged_at:
        yield Check(
            _("The roll is gone, by a purge that was logged."),
            bool(_logged(log, "election_purged")),
        )
    else:
        yield Check(
            _("The roll marks as many members as having voted as there were envelopes."),
            (now.roll, now.voted) == (opening.roll, opening.voted),
            _("Entitled to vote now: %(roll)d. Marked as having voted: %(voted)d.") % vars(now),
        )
    yield Check(
        _("Every envelope that was not set aside, empty or rejected gave one ballot.")
        if pile
        else _("Every envelope that was not set aside gave one ballot."),
        opening.voted - opening.set_aside - void == opening.ballots == election.ballot_set.total,
    )
    yield Check(
        _("There is one tracker for each online ballot, and they are those that were logged.")
        if pile
        else _("There is one tracker for each ballot, and they are those that were logged."),
        len(trackers) == opening.ballots - on_paper
        and trackers_digest(trackers) == logged.get("trackers_sha256"),
    )
    if pile:
        channels = {"online_ballots": opening.ballots - on_paper, "paper_ballots": on_paper}
        opened = _logged(log, EnvelopesOpened.kind).get("opened")
        yield Check(
            _("The postal envelopes and papers agree with the log.")
            if election.purged_at
            else _("The postal envelopes and papers agree with the roll and with the log."),
            (election.purged_at is not None or to_open(election).count() == opened)
            and pile.envelopes == opened
            and _logged(log, PapersMerged.kind) == channels,
        )


def _proofs(election: Election, log: list[Link]) -> Iterator[Check]:
    published = _logged(log, TrackersPublished.kind)
    yield Check(
        _("The counted trackers are those that were published before anything was decrypted."),
        trackers_digest(status.trackers(election) or []) == published.get("trackers_sha256"),
    )
    times = [entry.at for entry, _hash in log if entry.event == BoxDecrypted.kind]
    yield Check(
        _("Enough trustees decrypted the box, and none before the time for complaints ended."),
        len(times) >= election.threshold and min(times) >= published.get("complaints_until", "~"),
    )
    yield Check(
        _("The stored archive of proofs is the one that was logged."),
        archive.digest(finished_archive(election) or b"")
        == _logged(log, ArchiveFinished.kind).get("archive_sha256"),
    )


def _ballots(ballot_set: BallotSet, log: list[Link]) -> Iterator[Check]:
    claim = _("The stored ballots are those that the log records.")
    try:
        here = {
            "set_sha256": ballot_set.sha256,
            "ballots_sha256": _digest(ballot_set, ballot_set.sha256),
        }
    except Refusal as refusal:
        yield Check(claim, False, str(refusal))
        return
    agree = [
        entry.data[key] == here[key] for entry, _hash in log for key in here if key in entry.data
    ]
    yield Check(claim, bool(agree) and all(agree))


def _bundle(version: ListVersion, log: list[Link]) -> Iterator[Check]:
    claim = _("The audit bundle is whole, and has the fingerprint that was logged.")
    try:
        files = archive.unpack(io.BytesIO(version.read_bundle()))
    except CountingError as error:
        yield Check(claim, False, str(error))
        return
    logged = _logged(log, BundleFrozen.kind, number=version.number).get("fingerprint")
    yield Check(claim, fingerprint(files) == version.fingerprint == logged)
    yield Check(
        _("The list and the rounds on these pages are those in the bundle."),
        stated_result(version.result, files) == archive.read_json(files[archive.RESULT], "")
        and list(decision_lines(version.result)) == files[archive.DECISIONS].decode().splitlines(),
    )
    yield Check(
        _("The log has only been added to since the bundle was frozen."),
        archive.LOG in files and export_chain(log).startswith(files[archive.LOG]),
    )


def _logged(log: list[Link], kind: str, **data: object) -> Mapping[str, Any]:
    """The data of the last such entry; empty if there is none."""
    entries = (entry for entry, _hash in reversed(log) if entry.event == kind)
    return next((entry.data for entry in entries if data.items() <= entry.data.items()), {})


@lru_cache(maxsize=8)
def _digest(ballot_set: BallotSet, sha256: str) -> str:
    return ballots_digest(ballot_set.load())
