"""Opening the box. Unsealing is slow but only reads. One short transaction then stores it all."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from uuid import UUID

from django.db import connection, transaction
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_variables

from counting.ballots import Ballots, BallotTally
from counting.bundle import ballots_digest, trackers_digest
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.unsealing import lock_together, opened_together, require_unsealable
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots
from listbuilder.vote.paper.services import Papers, delete_merged_batches, reconciled_papers
from listbuilder.vote.paper.status import displaced_online
from listbuilder.vote.voting import events, sealing, shares
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import BadEnvelope, Box, Envelope, Opening
from listbuilder.vote.voting.sealing import DamagedEnvelope, Opener
from listbuilder.vote.voting.services.keys import (
    begin_key_act,
    record_in,
    required_key,
    wipe_shared_key,
)
from listbuilder.vote.voting.shared_key import Key
from listbuilder.vote.voting.status import shares_at_hand, turnout

ENTRIES_AT_A_TIME = 2000

# What the roll and the box say of one member: their entry's id, has_voted, and the envelope.
Row = tuple[int, bool, bytes | memoryview | None]


@dataclass
class Contents:
    tally: BallotTally = field(default_factory=BallotTally)
    trackers: list[str] = field(default_factory=list, repr=False)
    bad: list[Row] = field(default_factory=list, repr=False)


@transaction.atomic
def order_opening(*, election: Election, officer: User) -> Job:
    """One job opens every box under the key."""
    lists = begin_key_act(election, officer, Election.State.CLOSED)
    box = Box.objects.get(election=election)
    if box.job and box.job.is_active:
        return box.job
    require_unsealable(election)
    for each in lists:
        with _named(each):
            reconciled_papers(each)
    _require_shares(required_key(election))
    job = enqueue(
        "voting.open_box",
        queue=Queue.IMPORTS,
        arguments={"election_id": str(election.pk)},
        election_id=election.pk,
        owner_id=officer.pk,
        cancellable=False,
    )
    Box.objects.filter(election__in=lists).update(unlocked=True, job=job)
    record_in(lists, events.OpeningOrdered(), officer)
    return job


@contextmanager
def _named(election: Election) -> Iterator[None]:
    """Where several boxes open together, a refusal says which list it is about."""
    try:
        yield
    except Refusal as refusal:
        if not election.is_joint:
            raise
        raise Refusal(f"{election.list_name}: {refusal}") from None


@transaction.atomic
def set_aside(*, election: Election, officer: User, envelope: BadEnvelope) -> None:
    """Record one officer's consent to opening the box without this envelope."""
    begin_act(election, officer, Election.State.CLOSED)
    if not envelope.set_aside_by.contains(officer):
        envelope.set_aside_by.add(officer)
        event = events.EnvelopeSetAside(str(envelope.entry_id), str(envelope.entry))
        record(election.pk, event, actor=officer)


@sensitive_variables()
def open_box(*, run: Run, election_id: UUID, once_frozen: Callable[[Election], None]) -> None:
    """Safe to repeat after a crash at any point.

    No box is stored until all under the key have been unsealed without a fault, and the key stays
    until the last is stored. `once_frozen` is called in the transaction that freezes a list's
    ballots, to start their count.
    """
    election = Election.objects.get(pk=election_id)
    election.require(Election.State.CLOSED, Election.State.FROZEN)
    lists = opened_together(election)
    unsealed = []
    for each in lists:
        if each.state == Election.State.CLOSED:
            with _named(each):
                papers, contents = reconciled_papers(each), _unseal(run, each)
                _stop_at_bad_envelopes(run, each, contents.bad)
            unsealed.append((each, contents, papers))
    for each, contents, papers in unsealed:
        with _named(each):
            _store(run, each, contents, papers, once_frozen)
    for opened_id in list(Opening.objects.filter(election__in=lists).values_list("pk", flat=True)):
        wipe(election_id=opened_id)


def wipe(*, election_id: UUID) -> None:
    """Remove what is left of the key and the envelopes. The clock repeats this until it works."""
    KeyFolder(election_id).empty()
    if selection := Selection.objects.filter(lists=election_id).first():
        wipe_shared_key(selection)
    if connection.vendor != "sqlite" or truncate_log():
        Opening.objects.filter(election=election_id).update(wiped=True)


def truncate_log() -> bool:
    """`secure_delete` blanks SQLite's file, but its log still has every page as it was.

    This fails while a reader, such as a backup, needs the log. Waiting for one shuts out other
    elections' voters, so it waits only briefly.
    """
    if connection.in_atomic_block:
        return False
    with transaction.atomic():
        pass  # This waits for the clock's checkpoint, beside which ours would fail at once.
    with connection.cursor() as cursor:
        [usual_wait] = cursor.execute("PRAGMA busy_timeout").fetchone()
        cursor.execute("PRAGMA busy_timeout = 500")
        try:
            return not cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
        finally:
            cursor.execute(f"PRAGMA busy_timeout = {usual_wait}")


def _require_shares(key: Key) -> list[str]:
    at_hand = list(shares_at_hand(key).values())
    missing = key.threshold - len(at_hand)
    if missing <= 0:
        return at_hand
    if key.held_by_server:
        raise Refusal(_("The server no longer has the key. Give it an officer’s copy."))
    raise Refusal(
        ngettext(
            "%(count)d more trustee must hand in their share.",
            "%(count)d more trustees must hand in their shares.",
            missing,
        )
        % {"count": missing}
    )


def _unseal(run: Run, election: Election) -> Contents:
    box = election.box
    key = shares.combine(
        _require_shares(required_key(election)),
        threshold=box.threshold,
        public_key=bytes(box.public_key),
    )
    opener = Opener(key, candidates=box.candidates)
    contents = Contents()
    total, step = turnout(election).voted, _("Opening the envelopes")
    for entry_id, has_voted, sealed in _rows(election):
        if not has_voted and sealed is None:
            continue
        try:
            if not has_voted or sealed is None:
                raise DamagedEnvelope
            ballot = opener.open(bytes(sealed), owner=str(entry_id))
        except DamagedEnvelope:
            contents.bad.append((entry_id, has_voted, sealed))
            continue
        contents.tally.add(1, [number - 1 for number in ballot.ranking])
        contents.trackers.append(sealing.show_tracker(ballot.tracker))
        run.progress(contents.tally.total, total, step)
    contents.trackers.sort()
    return contents


def _rows(election: Election) -> Iterator[Row]:
    """No cursor stays open between batches: on SQLite it would stop the progress reports."""
    entries = (
        RollEntry.objects.of(election).exclude(pk__in=displaced_online(election)).order_by("pk")
    )
    rows = entries.values_list("pk", "has_voted", "envelope__sealed")
    batch = list(rows[:ENTRIES_AT_A_TIME])
    while batch:
        yield from batch
        batch = list(rows.filter(pk__gt=batch[-1][0])[:ENTRIES_AT_A_TIME])


def _stop_at_bad_envelopes(run: Run, election: Election, bad: list[Row]) -> None:
    found = {entry_id for entry_id, _has_voted, _sealed in bad}
    known = BadEnvelope.objects.filter(entry__election=election)
    with run.holding():
        # One that opens after all, say after a repair, is counted.
        mended = set(known.values_list("entry", flat=True)) - found
        known.filter(entry__in=mended).delete()
        BadEnvelope.objects.bulk_create(
            (BadEnvelope(entry_id=entry_id) for entry_id in found), ignore_conflicts=True
        )
    if waiting := sum(not e.is_set_aside for e in known.prefetch_related("set_aside_by")):
        raise Refusal(
            ngettext(
                "%(count)d envelope will not open, so the box is still shut.",
                "%(count)d envelopes will not open, so the box is still shut.",
                waiting,
            )
            % {"count": waiting}
        )


def _store(
    run: Run,
    election: Election,
    contents: Contents,
    papers: Papers,
    once_frozen: Callable[[Election], None],
) -> None:
    online = contents.tally.total
    papers.add_to(contents.tally)
    ballots = _ballots(election, contents.tally)
    ballot_set = BallotSet.of(ballots)
    # One that is set aside may be an envelope without a tick on the roll, or a tick without one.
    unticked = sum(not has_voted for _id, has_voted, _sealed in contents.bad)
    missing = sum(sealed is None for _id, _has_voted, sealed in contents.bad)
    roll = turnout(election)
    figures = {
        "roll": roll.roll,
        "voted": roll.voted + unticked,
        "set_aside": len(contents.bad),
        "ballots": ballot_set.total,
    }
    event = events.BoxOpened(
        **figures,
        ballots_sha256=ballots_digest(ballots),
        trackers_sha256=trackers_digest(contents.trackers),
    )
    with run.holding():
        lock_together(election)
        begin_act(election, None, Election.State.CLOSED)
        if withdrawn_indices(election) != ballots.withdrawn:
            raise Refusal(_("A candidate withdrew just now. Open the box again."))
        delete_merged_batches(election=election, papers=papers, online=online)
        Envelope.objects.filter(entry__in=displaced_online(election)).delete()
        envelopes, _kinds = Envelope.objects.filter(entry__election=election).delete()
        went_in = envelopes + missing + papers.envelopes
        if not event.voted == went_in == event.ballots + event.set_aside + papers.void:
            raise Refusal(_("The envelopes do not agree with the roll, so the box is still shut."))
        Opening.objects.create(election=election, trackers="\n".join(contents.trackers), **figures)
        record(election.pk, event, actor=None)
        freeze_ballots(election=election, ballot_set=ballot_set, actor=None)
        once_frozen(election)


def _ballots(election: Election, tally: BallotTally) -> Ballots:
    candidates = list(election.candidates.order_by("number"))
    if [c.number for c in candidates] != list(range(1, election.box.candidates + 1)):
        raise Refusal(_("The candidates are not those with whom voting opened."))
    return tally.finish(
        [candidate.name for candidate in candidates],
        withdrawn=withdrawn_indices(election),
        title=election.title,
    )


def withdrawn_indices(election: Election) -> frozenset[int]:
    """The withdrawn candidates as a ballot set numbers them, from 0."""
    return frozenset(c.number - 1 for c in election.candidates.filter(withdrawn=True))
