from itertools import count

import pytest
from django.db import connection
from django.urls import reverse
from pytest_django.asserts import assertContains

from counting.bundle import ballots_digest, trackers_digest
from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.voting import status, tasks
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import BadEnvelope, Envelope, Opening
from listbuilder.vote.voting.services import opening
from listbuilder.vote.voting.services.opening import order_opening
from tests.fixtures.people import client_of
from tests.fixtures.votes import change, first_officer
from tests.fixtures.voting import close_and_order_opening

RANKINGS = [[3, 1], [1, 2, 3, 4, 5], [3, 1], []]
LINES = ((1, ()), (1, (0, 1, 2, 3, 4)), (2, (2, 0)))


class Crash(BaseException):
    """Stands for the worker's death: nothing catches it, and open transactions are lost."""


@pytest.fixture
def trackers(election, voters):
    change(election, blank_allowed=True)
    return [voter.vote(ranking) for voter, ranking in zip(voters, RANKINGS, strict=False)]


def figures(election):
    numbers = status.reconciliation(election)
    return numbers.roll, numbers.voted, numbers.set_aside, numbers.ballots


def test_opening_freezes_the_ballots_logs_their_digests_and_counts_them(
    transactional_db, election, trackers, run_jobs, monkeypatch
):
    monkeypatch.setattr(opening, "ENTRIES_AT_A_TIME", 3)
    election.candidates.filter(number=2).update(withdrawn=True)
    job = close_and_order_opening(election)
    assert opening.order_opening(election=election, officer=first_officer(election)) == job

    run_jobs()

    ballots = change(election).ballot_set.load()
    assert (election.state, ballots.lines, ballots.withdrawn) == ("frozen", LINES, {1})
    assert status.trackers(election) == sorted(trackers)
    assert figures(election) == (6, 4, 0, 4)
    assert not Envelope.objects.exists()
    logged = Entry.objects.get(event="box_opened").data
    assert logged["ballots_sha256"] == ballots_digest(ballots)
    assert logged["trackers_sha256"] == trackers_digest(sorted(trackers))
    assert check_log(election_id=election.pk)
    assert current_version(election).result.order[0] == "Cleo Marsh"


def test_an_empty_box_opens(election, run_jobs, officer_client):
    close_and_order_opening(election)
    run_jobs()

    assert figures(election) == (6, 0, 0, 0)
    assertContains(officer_client.get(reverse("voting:box", args=[election.pk])), "been opened")


@pytest.mark.parametrize("fault", ["damaged", "copied", "missing", "not on the roll"])
def test_a_bad_envelope_stops_the_opening_until_two_officers_set_it_aside(
    election, voters, trackers, officer, auditor_client, outsider_client, run_jobs, fault
):
    entry = voters[1].entry
    envelope = Envelope.objects.filter(entry=entry)
    if fault == "missing":
        envelope.delete()
    elif fault == "not on the roll":
        RollEntry.objects.filter(pk=entry.pk).update(has_voted=False)
    else:
        other = Envelope.objects.get(entry=voters[0].entry)
        envelope.update(sealed=other.sealed if fault == "copied" else b"\1damaged")
    close_and_order_opening(election)
    run_jobs()
    url = reverse("voting:set_aside", args=[election.pk, BadEnvelope.objects.get().pk])
    assert [c.post(url).status_code for c in (auditor_client, outsider_client)] == [403, 404]

    for agreeing in (officer, officer, first_officer(election)):
        assert change(election).state == "closed"
        assert Envelope.objects.exclude(entry=entry).count() == 3
        assertContains(client_of(agreeing).post(url, follow=True), "Voter 2")
        opening.order_opening(election=election, officer=officer)
        run_jobs()

    assert change(election).ballot_set.load().lines == (LINES[0], LINES[2])
    assert figures(election) == (6, 4, 1, 3)
    assertContains(voters[1].client.get(voters[1].ballot_url), "your ballot was not counted")
    assert trackers[1] not in status.trackers(election)
    assert Entry.objects.filter(event="envelope_set_aside").count() == 2


def test_an_envelope_that_was_repaired_is_counted(election, voters, trackers, run_jobs):
    good = Envelope.objects.get(entry=voters[0].entry)
    Envelope.objects.filter(pk=good.pk).update(sealed=b"")
    close_and_order_opening(election)
    run_jobs()
    assert BadEnvelope.objects.exists()

    good.save()
    order_opening(election=election, officer=first_officer(election))
    run_jobs()

    assert figures(election) == (6, 4, 0, 4)


def attempt(job):
    """What the sweeper and the next worker do with a job whose worker died."""
    Job.objects.filter(pk=job.pk).update(state=Job.State.QUEUED)
    return Run.claim(job.pk, "tests")


def assert_opened_and_wiped(election, trackers):
    assert change(election).ballot_set.load().lines == LINES
    assert status.trackers(election) == sorted(trackers)
    assert Entry.objects.filter(event="box_opened").count() == 1
    assert election.versions.count() == 1
    assert not Envelope.objects.exists()
    assert not list(KeyFolder(election.pk).path.iterdir())
    assert Opening.objects.get().wiped


def test_a_crash_before_any_statement_of_the_opening_loses_nothing(
    transactional_db, election, trackers
):
    job = close_and_order_opening(election)
    envelopes = list(Envelope.objects.order_by("pk").values())
    crashed_at = []

    for point in count():
        statements = count()

        def crash(execute, sql, *rest, point=point, statements=statements):
            if next(statements) == point:
                crashed_at.append(sql)
                raise Crash
            return execute(sql, *rest)

        run = attempt(job)
        with pytest.raises(Crash), connection.execute_wrapper(crash):
            run.execute()
        if change(election).state == "frozen":
            break
        assert list(Envelope.objects.order_by("pk").values()) == envelopes
        assert not BallotSet.objects.exists()
        assert not Opening.objects.exists()
        assert status.shares_at_hand(status.box_of(election))

    attempt(job).execute()
    assert_opened_and_wiped(election, trackers)
    for statement in ('DELETE FROM "voting_envelope"', 'INSERT INTO "ballots_ballotset"'):
        assert any(sql.startswith(statement) for sql in crashed_at)


@pytest.mark.parametrize("mended_by", ["worker", "clock"])
def test_a_crash_before_the_key_is_wiped_is_made_good(
    transactional_db, election, trackers, monkeypatch, mended_by
):
    def crash(folder):
        raise Crash

    job = close_and_order_opening(election)
    with monkeypatch.context() as patch:
        patch.setattr(KeyFolder, "empty", crash)
        with pytest.raises(Crash):
            attempt(job).execute()
    assert status.shares_at_hand(status.box_of(election))

    attempt(job).execute() if mended_by == "worker" else tasks.wipe_opened_boxes()

    assert_opened_and_wiped(election, trackers)
