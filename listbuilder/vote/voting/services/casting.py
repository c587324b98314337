"""Putting a ballot in the box. This is the hot path: no log entry, session, mail or broker."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from uuid import UUID

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.debug import sensitive_variables

from listbuilder.core.plain_sql import execute, first_row
from listbuilder.setup.elections.locking import lock_election
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting import sealing, trackers
from listbuilder.vote.voting.models import Box, Envelope

# Plain SQL, for the reason given in plain_sql.py.
_VOTER = """
    FROM rolls_credential
    JOIN rolls_rollentry ON rolls_rollentry.id = rolls_credential.entry_id
    JOIN elections_election ON elections_election.id = rolls_rollentry.election_id
    LEFT JOIN voting_box ON voting_box.election_id = rolls_rollentry.election_id
    LEFT JOIN voting_envelope ON voting_envelope.entry_id = rolls_rollentry.id
    WHERE rolls_credential.digest = %s
"""
_LOCK_ENTRY = """
    SELECT 1 FROM rolls_rollentry
    WHERE id = (SELECT entry_id FROM rolls_credential WHERE digest = %s) FOR NO KEY UPDATE
"""
_PUT_ENVELOPE = """
    INSERT INTO voting_envelope (entry_id, sealed, marks) VALUES (%s, %s, %s)
    ON CONFLICT (entry_id) DO UPDATE SET sealed = excluded.sealed, marks = excluded.marks
"""
_TICK_ENTRY = "UPDATE rolls_rollentry SET has_voted = TRUE WHERE id = %s"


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


def find_voter(*, election_id: UUID, credential: str) -> RollEntry | None:
    """The roll entry of a live credential's digest, with its election, box and envelope."""
    row = first_row((RollEntry, Election, Box, Envelope), _VOTER, credential)
    if row is None:
        return None
    entry: RollEntry = row[0]
    election, box, envelope = row[1:]
    if election.pk != election_id:
        return None
    entry.election = election
    if not entry.is_entitled:  # A letter may have been made before the vote moved to a hall.
        return None
    # As `select_related` does it: what is known to be missing costs no second query.
    Election.box.related.set_cached_value(election, box)
    RollEntry.envelope.related.set_cached_value(entry, envelope)
    return entry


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
    if len(ranking) >= least:
        return ""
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
    lock_election(election_id, exclusive=False)
    if connection.features.has_select_for_update:
        # A query of its own: one that waited for this lock would see its other tables stale.
        execute(_LOCK_ENTRY, credential)
    entry = find_voter(election_id=election_id, credential=credential)
    if entry is None:
        return Answer(Outcome.NO_VOTER)

    # Marks come before the deadline, so that a lost receipt can be had again after it.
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
    return Answer(Outcome.CAST, entry, trackers.show(tracker), replaces=envelope.revision > 1)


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
    execute(_PUT_ENVELOPE, entry.pk, bytes(envelope.sealed), bytes(envelope.marks))
    if not entry.has_voted:
        execute(_TICK_ENTRY, entry.pk)
