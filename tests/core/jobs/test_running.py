"""A job's life as its row records it. test_workers.py does the same with real processes."""

from datetime import timedelta

import pytest
from django.db.models.functions import Now

from listbuilder.core.jobs import clock, services
from listbuilder.core.jobs.models import Job, Queue, Worker
from listbuilder.core.jobs.running import Run, Stopped
from listbuilder.core.jobs.services import cancel, enqueue, record_heartbeat, worker_name
from listbuilder.core.jobs.workers import start_heartbeat
from tests.core.jobs.probe.tasks import stored
from tests.fixtures.services import wait_for

pytestmark = pytest.mark.django_db

A_WHILE_AGO = Now() - timedelta(minutes=5)


def probe(**arguments):
    return enqueue("probe.store", queue=Queue.COUNTS, arguments={"name": "a", **arguments})


def now(job):
    return Job.objects.get(pk=job.pk)


def let_leases_end():
    Job.objects.update(lease_until=A_WHILE_AGO)
    services.sweep()


@pytest.fixture
def sent(monkeypatch):
    jobs = []
    monkeypatch.setattr(services, "send", jobs.append)
    return jobs


def test_a_message_that_comes_twice_runs_the_job_once():
    job = probe()
    run = Run.claim(job.pk, "first")
    assert Run.claim(job.pk, "second") is None
    run.execute()
    assert Run.claim(job.pk, "second") is None
    assert (now(job).state, stored()) == ("done", ["a"])


def test_a_worker_that_was_taken_for_dead_stores_nothing():
    job = probe()
    slow = Run.claim(job.pk, "slow")
    let_leases_end()
    successor = Run.claim(job.pk, "successor")

    slow.execute()
    assert (now(job).state, stored()) == ("running", [])
    successor.execute()
    assert (now(job).state, stored()) == ("done", ["a"])


def test_a_cancelled_job_stops_and_stores_nothing():
    job = probe()
    run = Run.claim(job.pk, "worker")
    assert cancel(job=job)

    with pytest.raises(Stopped):
        run.progress(1, 2)
    run.execute()
    assert (now(job).state, stored()) == ("cancelled", [])


def test_a_finished_job_cannot_be_cancelled(run_jobs):
    job = probe()
    run_jobs()
    assert not cancel(job=job)
    assert job.state == "done"


@pytest.mark.parametrize(
    ("error", "failure"), [("refusal", "refused"), ("counting", "refused"), ("bug", "bug")]
)
def test_a_failure_undoes_the_result_and_only_a_refusal_is_quoted(error, failure):
    job = probe(then_raise=error)
    Run.claim(job.pk, "worker").execute()

    job = now(job)
    assert (job.state, job.failure, stored()) == ("failed", failure, [])
    assert ("the cause" in job.failure_text) == (failure == "refused")


def test_the_third_death_fails_the_job_but_orderly_stops_do_not_count():
    job = probe()
    for _ in range(5):
        Run.claim(job.pk, "stopped")
        services.dismiss_worker(name="stopped", died=False)
    for state in ["queued", "queued", "failed"]:
        Run.claim(job.pk, "doomed")
        let_leases_end()
        assert now(job).state == state
    assert "each of 3 attempts" in now(job).failure_text


def test_the_sweeper_leaves_a_held_job_alone():
    job = probe()
    Run.claim(job.pk, "worker")
    services.sweep()
    assert now(job).state == "running"


def test_a_lost_message_is_sent_again_once_a_worker_is_free(sent):
    first, second = probe(), probe()
    Job.objects.update(resend_at=A_WHILE_AGO)
    record_heartbeat([Queue.COUNTS])
    run = Run.claim(first.pk, worker_name())
    services.sweep()
    assert sent == []

    run.execute()
    services.sweep()
    services.sweep()
    assert sent == [second]


def test_a_delayed_job_is_neither_sent_nor_claimed_early(sent):
    job = enqueue("probe.store", queue=Queue.MAIL, delay=timedelta(hours=1))
    record_heartbeat([Queue.MAIL])
    services.sweep()
    assert (sent, Run.claim(job.pk, "eager")) == ([], None)


def test_a_busy_worker_is_told_from_a_missing_one():
    first, second = probe(), probe()
    assert second.obstacle() == ""  # A worker may be starting.
    Job.objects.update(due_at=A_WHILE_AGO)
    record_heartbeat([Queue.MAIL])
    assert now(second).obstacle() == "no worker"
    record_heartbeat([Queue.COUNTS])
    assert now(second).obstacle() == "no message"
    Run.claim(first.pk, worker_name())
    assert (now(first).obstacle(), now(second).obstacle()) == ("", "busy")
    assert first.obstacle() == ""  # This row was read before its job began.
    Worker.objects.update(seen_at=A_WHILE_AGO)
    assert now(second).obstacle() == "no worker"


@pytest.mark.django_db(transaction=True)
def test_the_heartbeat_renews_a_lease_without_any_progress():
    job = Job.objects.create(handler="silent", due_at=A_WHILE_AGO, resend_at=A_WHILE_AGO)
    run = Run.claim(job.pk, "worker")
    Job.objects.update(lease_until=A_WHILE_AGO)

    heartbeat = start_heartbeat(run.renew, at_once=True)
    wait_for(Job.objects.filter(lease_until__gt=Now()).exists)
    heartbeat.set()

    services.sweep()
    assert now(job).state == "running"


@pytest.mark.django_db(transaction=True)
def test_a_failing_duty_does_not_stop_the_clock(monkeypatch, caplog):
    ticking = clock.Clock()
    monkeypatch.setattr(clock, "_duties", {})
    done = []
    clock.periodic(every=timedelta(0))(lambda: 1 / 0)
    clock.periodic(every=timedelta(0))(lambda: done.append("often"))
    clock.periodic(every=timedelta(hours=1))(lambda: done.append("hourly"))

    ticking.tick()
    ticking.tick()

    assert done == ["often", "hourly", "often"]
    assert "ZeroDivisionError" in caplog.text
