"""A crash loses nothing, a restore only what followed the backup, and a backup opens no ballot."""

import re
from unittest.mock import patch

import pytest
from django.db import OperationalError

from counting import proofs
from counting.proofs import keys
from counting.proofs.group import g
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.hosting.backups.services import make_backup, restore_backup
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.trustees.services import tallying
from listbuilder.vote.trustees.services.ceremony import begin_ceremony
from listbuilder.vote.trustees.status import id_of
from listbuilder.vote.verifiable import status
from listbuilder.vote.verifiable.models import Tally
from tests.fixtures.backups import dump, rankings_of, verified
from tests.fixtures.verifiable import cast_encrypted, publish_trackers
from tests.fixtures.votes import close_now, first_officer, open_now

pytestmark = pytest.mark.slow

RANKINGS = [[2, 1], [5], [2, 1]]
STEPS = [(0, "shuffle"), (1, "shuffle"), (2, "decrypt"), (1, "decrypt")]


def vote_and_close(election, run_jobs):
    for entry, ranking in zip(RollEntry.objects.of(election), RANKINGS, strict=True):
        cast_encrypted(entry, ranking)
    publish_trackers(close_now(election), run_jobs)
    return election


def assert_counted(election):
    election.refresh_from_db()
    assert rankings_of(election) == sorted(RANKINGS)
    verified(current_version(election))


def take_key_steps(desks):
    for desk in desks:
        if message := desk.trustee.key_message(desk.state["ceremony"]):
            assert desk.post("key/", message).status_code == 200


@pytest.fixture
def restore(lose_server, desks_of, tmp_path):
    def restore(desks):
        lose_server()
        restore_backup(path=tmp_path / "backup.zip")
        return desks_of({desk.user: desk.trustee for desk in desks})

    return restore


def keys_known_to_the_database():
    """The public key of every text in it that could be a seed or a private key."""
    everything = str(dump())
    seeds = re.findall(rf"\b[{keys.BASE58}]{{22}}\b", everything)
    numbers = re.findall(r"\d{60,80}", everything)
    return {g**x for x in {*map(keys.decryption_key, seeds), *map(int, numbers)}}


@pytest.mark.parametrize(("before", "checked"), [(1, False), (1, True), (3, True)])
def test_a_backup_between_two_steps(
    restore, open_verifiable_vote, played_trustees, desks_of, run_jobs, tmp_path, before, checked
):
    election, desks = vote_and_close(open_verifiable_vote, run_jobs), desks_of(played_trustees)

    def take(steps):
        for number, phase in steps:
            run_jobs()
            assert desks[number].send(phase, election).status_code == 200

    take(STEPS[:before])
    if checked:
        run_jobs()
    make_backup(path=tmp_path / "backup.zip")
    take(STEPS[before:])
    run_jobs()
    desks = restore(desks)

    stored = Tally.objects.get()
    tally = proofs.Tally.resume(bytes(stored.archive), stored.record)
    servers, trustees = tally.transcript.sub_keys
    certs = tally.key.certs.values()
    private = {tally.election.y, trustees.y, *trustees.owners.values(), *(c.ek for c in certs)}
    assert keys_known_to_the_database() & {servers.y, *private} == {servers.y}
    with pytest.raises(proofs.ProofError, match="Too few trustees"):
        tally.finish(election.freeze.server_seed)

    take(STEPS[before:])
    run_jobs()
    assert_counted(election)


def test_a_backup_during_the_making_of_the_key(
    restore, verifiable_vote, desks_of, run_jobs, tmp_path
):
    election = verifiable_vote
    begin_ceremony(election=election, officer=first_officer(election))
    desks = desks_of()
    take_key_steps([*desks, desks[0]])
    make_backup(path=tmp_path / "backup.zip")
    take_key_steps(desks * 2)
    fingerprint = status.key_of(election).fingerprint

    desks = restore(desks)
    assert [each["steps"] for each in desks[0].state["trustees"]] == [2, 1, 1]
    take_key_steps(desks * 2)
    for desk in desks:
        assert desk.post("confirm/", fingerprint).status_code == 200
    vote_and_close(open_now(election), run_jobs)
    for number, phase in STEPS:
        desks[number].send(phase, election)
        run_jobs()
    assert_counted(election)


def test_a_backup_from_before_all_had_joined_calls_for_a_new_key(
    restore, verifiable_vote, desks_of, tmp_path
):
    election, officer = verifiable_vote, first_officer(verifiable_vote)
    key = begin_ceremony(election=election, officer=officer)
    desks = desks_of()
    take_key_steps(desks[:2])
    make_backup(path=tmp_path / "backup.zip")
    take_key_steps(desks * 2)

    desks = restore(desks)
    with pytest.raises(proofs.ProofError, match="Ask for a new key"):
        take_key_steps(desks * 2)
    begin_ceremony(election=election, officer=officer, seen=id_of(key))
    take_key_steps(desks_of() * 3)
    assert status.key_of(election).phase == "done"


def test_each_job_may_crash_before_or_after_it_stores_its_step(
    open_verifiable_vote, played_trustees, desks_of, run_jobs
):
    election, desks = vote_and_close(open_verifiable_vote, run_jobs), desks_of(played_trustees)
    jobs, crashed = Job.objects.filter(handler__startswith="trustees."), []

    def run(job):
        jobs.filter(pk=job.pk).update(state=Job.State.QUEUED)
        Run.claim(job.pk, "tests").execute()
        assert not jobs.filter(state=Job.State.FAILED)
        return Tally.objects.values().get()

    for number, phase in STEPS:
        desks[number].send(phase, election)
        while job := jobs.filter(state=Job.State.QUEUED).first():
            before = Tally.objects.values().get()
            with patch.object(tallying, "record", side_effect=OperationalError):
                assert run(job) == before
            assert before != run(job) == run(job)
            crashed.append(job.handler)
    assert crashed == ["trustees.check"] * 4 + ["trustees.finish"]
    run_jobs()
    assert_counted(election)
