"""Putting a ballot in the box. It writes no log entry or session, and needs no mail or broker."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from uuid import UUID

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_variables

from listbuilder.setup.elections.models import Election, lock_election
from listbuilder.setup.rolls.credentials import entries_opened, live_credential
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import sealing
from listbuilder.vote.voting.models import Envelope


@dataclass(frozen=True)
class Submission:
    """A review page's form: the ranking, and what the page knew when it was shown."""

    ranking: Sequence[int] = field(repr=False)
    value: str = field(repr=False)
    entry: str
    revision: int


class Outcome(Enum):
    CAST = auto()  # It is the ballot in the box, since now or since it first came.
    REPLACED = auto()  # It was cast once, and a later ballot has replaced it.
    NOT_OPEN = auto()
    NO_VOTER = auto()
    OTHER_VOTER = auto()
    OUT_OF_DATE = auto()
    AGAINST_RULES = auto()


@dataclass(frozen=True)
class Answer:
    outcome: Outcome
    entry: RollEntry | None = None
    tracker: str = field(default="", repr=False)
    replaces: bool = False
    receipt: str = field(default="", repr=False)  # signed, in a verifiable vote


def find_voter(*, election_id: UUID, credential: str) -> RollEntry | None:
    """The roll entry of a live credential's digest, with its election, box and envelope."""
    entry = opened_entry(election_id, credential)
    # A letter may have been made before the vote moved to a hall, where one must check in.
    return entry if entry and entry.is_entitled else None


def opened_entry(election_id: UUID, credential: str) -> RollEntry | None:
    """The election's one entry for a code: its own, or in a selection that of the same member."""
    related = "election__box", "envelope"
    found = live_credential(credential, *related)
    opened = entries_opened(found, *related) if found else []
    entry = next((each for each in opened if each.election_id == election_id), None)
    if entry:
        entry.opened_with = opened
    return entry


def lock_voter(*, election_id: UUID, credential: str) -> RollEntry | None:
    """`find_voter`, once this transaction has shut out acts and the voter's other casts."""
    lock_election(election_id, exclusive=False)
    if connection.features.has_select_for_update:
        # Lock the entry first. A query that waited for the lock would read an old envelope.
        locking = RollEntry.objects.select_for_update(of=["self"], no_key=True).values("pk")
        if not locking.filter(election=election_id, credentials__digest=credential):
            entry = opened_entry(election_id, credential)
            if entry is None or not locking.filter(pk=entry.pk):
                return None
    return find_voter(election_id=election_id, credential=credential)


def envelope_of(entry: RollEntry) -> Envelope:
    """The voter's envelope, which is empty and unsaved until they vote."""
    return getattr(entry, "envelope", None) or Envelope(entry_id=entry.pk, marks=b"")


def least_choices(election: Election) -> int:
    """What the rules ask for, unless withdrawals have left fewer names than that."""
    return min(election.least_choices, election.candidates.filter(withdrawn=False).count())


def broken_rule(election: Election, ranking: Sequence[int]) -> str:
    """Why the rules do not allow a ranking of this length, if so."""
    if len(ranking) >= election.least_choices or (not ranking and election.blank_allowed):
        return ""
    least = least_choices(election)
    return "" if len(ranking) >= least else too_few(election, least)


def too_few(election: Election, least: int) -> str:
    sentence = ngettext(
        "Rank at least %(least)d candidate.", "Rank at least %(least)d candidates.", least
    ) % {"least": least}
    if election.blank_allowed:
        return f"{sentence} {_('For a blank ballot, rank nobody.')}"
    return sentence


@sensitive_variables()
@transaction.atomic(durable=True)
def cast_ballot(*, election_id: UUID, credential: str, submission: Submission) -> Answer:
    """Seal and store a ballot. It is committed by the time that CAST is returned."""
    entry = lock_voter(election_id=election_id, credential=credential)
    if entry is None:
        return Answer(Outcome.NO_VOTER)
    if entry.election.is_verifiable:  # Its box takes no envelope.
        return Answer(Outcome.AGAINST_RULES, entry)

    # A repeat is looked for before the deadline is, so that a lost receipt comes again after it.
    envelope = envelope_of(entry)
    mark = sealing.mark_of(submission.value, submission.ranking)
    revision = envelope.revision_of(mark)
    tracker = sealing.tracker_of(submission.value, str(entry.pk))
    if revision is None:
        if refusal := _refusal(entry, envelope, submission):
            return Answer(refusal, entry)
        _store(entry, envelope, sealing.Ballot(tuple(submission.ranking), tracker), mark)
    elif revision < envelope.revision:
        return Answer(Outcome.REPLACED, entry)
    return Answer(
        Outcome.CAST, entry, sealing.show_tracker(tracker), replaces=envelope.revision > 1
    )


def _refusal(entry: RollEntry, envelope: Envelope, submission: Submission) -> Outcome | None:
    election, ranking = entry.election, submission.ranking
    if not election.accepts_ballots(timezone.now()):
        return Outcome.NOT_OPEN
    if submission.entry != str(entry.pk):
        return Outcome.OTHER_VOTER
    if submission.revision != envelope.revision:
        return Outcome.OUT_OF_DATE
    if not sealing.is_ranking(ranking, election.box.candidates) or broken_rule(election, ranking):
        return Outcome.AGAINST_RULES
    return None


def _store(entry: RollEntry, envelope: Envelope, ballot: sealing.Ballot, mark: bytes) -> None:
    box = entry.election.box
    envelope.sealed = sealing.seal(
        ballot, owner=str(entry.pk), candidates=box.candidates, public_key=bytes(box.public_key)
    )
    envelope.marks = bytes(envelope.marks) + mark
    envelope.save(force_insert=envelope.revision == 1)
    mark_as_voted(entry)


def mark_as_voted(entry: RollEntry) -> None:
    if not entry.has_voted:
        RollEntry.objects.filter(pk=entry.pk).update(has_voted=True)
        entry.has_voted = True
