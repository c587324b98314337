"""Real Celery workers, and what becomes of a job when they or their broker are killed."""

import os
import signal
import threading

import pytest

from listbuilder.celery import app
from listbuilder.core.jobs.models import Job, Queue, Worker
from listbuilder.core.jobs.services import cancel, enqueue
from tests.core.jobs.probe.tasks import stored
from tests.fixtures.services import free_port, running_redis, wait_for


def probe(name, queue=Queue.COUNTS, gate=""):
    return enqueue("probe.store", queue=queue, arguments={"name": name, "wait_for": str(gate)})


def reaches(job, state, **fields):
    return wait_for(Job.objects.filter(pk=job.pk, state=state, **fields).first)


def pid_of(job):
    return int(job.worker.rpartition(":")[2])


def workers():
    """The clock leaves its signs of life in the same table."""
    return Worker.objects.filter(queue__in=Queue)


def test_serve_keeps_its_jobs_going_and_takes_its_workers_with_it(start_here, tmp_path):
    gate = tmp_path / "gate"
    count, mail = probe("count", gate=gate), probe("mail", Queue.MAIL)
    server = start_here("serve", "--port", 0)

    # A long count holds up no mail, and its worker is replaced when it is killed.
    count = reaches(count, "running", done=1, total=4)
    reaches(mail, "done")
    os.kill(pid_of(count), signal.SIGKILL)
    reaches(count, "running", attempt=2, deaths=1)
    gate.touch()
    reaches(count, "done")

    # Cancelling frees the worker for the next job.
    endless = reaches(probe("cancelled", gate=tmp_path / "never"), "running")
    cancel(job=endless)
    last = reaches(probe("interrupted", gate=tmp_path / "never"), "running")
    assert last.worker == endless.worker

    server.popen.kill()
    reaches(last, "queued", deaths=0)
    wait_for(lambda: not workers().exists())
    assert stored() == ["count", "mail"]


@pytest.mark.slow
def test_a_new_worker_has_the_engine_compiled_and_meanwhile_does_its_jobs(start_here, tmp_path):
    cache = tmp_path / "numba"
    mail = probe("mail", Queue.MAIL)
    start_here("worker", NUMBA_CACHE_DIR=str(cache))

    reaches(mail, "done")
    assert not list(cache.rglob("*.nbc"))
    wait_for(lambda: list(cache.rglob("*.nbc")), seconds=600)


def test_a_job_that_kills_its_worker_a_third_time_fails(start_here):
    job = enqueue("probe.die", queue=Queue.COUNTS)
    Job.objects.update(deaths=2)
    start_here("serve", "--port", 0)

    assert reaches(job, "failed").failure == Job.Failure.DEATHS


def test_a_job_queued_while_redis_is_down_runs_when_it_is_back(start_here):
    port = free_port()
    redis_url = f"redis://127.0.0.1:{port}/0"
    with running_redis(port):
        worker = start_here("worker", REDIS_URL=redis_url)
        clock = start_here("clock", REDIS_URL=redis_url)
        wait_for(lambda: workers().exists())
    job = probe("patient")
    Job.objects.update(resend_at=job.due_at)
    clock.printed("the broker cannot be reached")

    with running_redis(port):
        reaches(job, "done")
        assert (worker.stop(), clock.stop()) == (0, 0)
    assert not workers().exists()


def test_queueing_does_not_wait_for_a_broker_that_hangs(transactional_db, monkeypatch):
    calling, answer, answered = threading.Event(), threading.Event(), threading.Event()

    def hang(*args, **kwargs):
        calling.set()
        answer.wait(60)
        answered.set()

    monkeypatch.setattr(app, "send_task", hang)
    job = probe("unhurried")

    assert calling.wait(60)
    assert not answered.is_set()
    assert job.state == "queued"
    answer.set()
