"""Casts against the close and each other, on real threads and connections."""

from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from threading import Barrier, BrokenBarrierError, Event

import pytest
from django.db import connection, transaction

from listbuilder.core.activity.models import Entry
from listbuilder.office.officers.services import close_voting
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.services.changes import revoke_credentials
from listbuilder.vote.voting import sealing
from listbuilder.vote.voting.models import Envelope
from listbuilder.vote.voting.services.casting import Outcome, Submission, cast_ballot
from tests.vote.voting.conftest import in_the_box

pytestmark = pytest.mark.django_db(transaction=True)

# Time for a thread that is wrongly let through to finish. A slow machine cannot fail a test by it.
GRACE = 0.3


@pytest.fixture
def start():
    def run(function, **arguments):
        try:
            return function(**arguments)
        finally:
            connection.close()

    with ThreadPoolExecutor(8) as pool:
        yield lambda function, **arguments: pool.submit(run, function, **arguments)


def cast(voter, ranking, revision=0, value=None):
    """A function that casts, for a thread."""
    entry = voter.entry
    submission = Submission(ranking, value or sealing.fresh_value(), str(entry.pk), revision)
    digest = entry.credentials.get().digest
    return lambda: cast_ballot(
        election_id=entry.election_id, credential=digest, submission=submission
    )


def close(election):
    close_voting(election=Election.objects.get(pk=election.pk), officer=None)


def counted_at_the_close():
    return Entry.objects.get(event__startswith="voting_closed").data["voted"]


def test_the_close_waits_for_a_cast_that_has_seen_the_vote_open(
    election, voter, start, monkeypatch
):
    sealing_now, go_on, seal = Event(), Event(), sealing.seal

    def slow_seal(*args, **kwargs):
        sealing_now.set()
        go_on.wait(30)
        return seal(*args, **kwargs)

    monkeypatch.setattr(sealing, "seal", slow_seal)
    casting = start(cast(voter, [2]))
    assert sealing_now.wait(30)
    closing = start(close, election=election)
    wait([closing], timeout=GRACE)
    go_on.set()

    closing.result()
    assert casting.result().outcome == Outcome.CAST
    assert counted_at_the_close() == 1


@pytest.mark.parametrize("act", ["close", "revocation"])
def test_a_cast_that_arrives_during_an_act_sees_its_outcome(election, voter, officer, start, act):
    casting = cast(voter, [2])
    with transaction.atomic():
        if act == "close":
            close(election)
        else:
            revoke_credentials(entry=voter.entry, reason="Sent to a stranger", officer=officer)
        answer = start(casting)
        wait([answer], timeout=GRACE)

    assert answer.result().outcome == (Outcome.NOT_OPEN if act == "close" else Outcome.NO_VOTER)
    assert not Envelope.objects.exists()


def test_in_a_stream_of_casts_each_is_counted_or_refused(election, voters, start):
    under_way = Barrier(len(voters) + 1, timeout=30)

    def keep_voting(voter):
        last = None
        for revision in range(200):
            ranking = [1 + revision % 5, 1 + (revision + 1) % 5]
            if cast(voter, ranking, revision)().outcome == Outcome.NOT_OPEN:
                break
            last = ranking
            if revision == 0:
                under_way.wait()
        return last

    streams = [start(keep_voting, voter=voter) for voter in voters]
    under_way.wait()
    close(election)
    at_the_close = in_the_box(election)

    acknowledged = {v.entry.number: s.result() for v, s in zip(voters, streams, strict=True)}
    assert acknowledged == at_the_close == in_the_box(election)


@pytest.mark.parametrize("same_form", [True, False], ids=["double click", "two tabs"])
def test_two_submissions_at_once_make_one_ballot(election, voter, start, monkeypatch, same_form):
    both, seal = Barrier(2, timeout=GRACE), sealing.seal

    def seal_together_if_let(*args, **kwargs):
        with suppress(BrokenBarrierError):
            both.wait()
        return seal(*args, **kwargs)

    voter.vote([5])
    monkeypatch.setattr(sealing, "seal", seal_together_if_let)
    rankings = [[1], [1] if same_form else [2]]
    casts = [cast(voter, ranking, 1, value="0" * 32) for ranking in rankings]

    answers = [future.result() for future in [start(casting) for casting in casts]]

    outcomes = [answer.outcome for answer in answers]
    assert set(outcomes) == ({Outcome.CAST} if same_form else {Outcome.CAST, Outcome.OUT_OF_DATE})
    assert Envelope.objects.get().revision == 2
    assert in_the_box(election) == {"1": rankings[outcomes.index(Outcome.CAST)]}
