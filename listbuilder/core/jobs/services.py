"""Queues jobs, tells the workers of them, and takes them back from workers that have died."""

import logging
import os
import socket
import threading
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import timedelta
from functools import partial
from queue import Full
from queue import Queue as Outbox
from uuid import UUID

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from listbuilder.core.jobs.models import Job, Queue, Worker, queues_with_idle_workers

logger = logging.getLogger(__name__)

TASK = "listbuilder.run_job"

# A message may be dropped or lost, because `sweep` sends another after this long.
RESEND_AFTER = timedelta(seconds=5)

MAX_DEATHS = 3
RESENT_AT_ONCE = 20

_outbox: Outbox[tuple[str, str]] = Outbox(maxsize=100)
_starting = threading.Lock()
_sender: threading.Thread | None = None


def enqueue(
    handler: str,
    *,
    queue: Queue,
    arguments: Mapping[str, object] | None = None,
    election_id: UUID | None = None,
    owner_id: UUID | None = None,
    delay: timedelta = timedelta(0),
    cancellable: bool = True,
) -> Job:
    """Have a worker call the handler of this name, once the caller's transaction has committed.

    `arguments` are stored as JSON, so they hold ids and never a credential or a ranking. The
    owner and the election's officers may cancel the job; its auditors may watch it too.
    """
    job = Job.objects.create(
        handler=handler,
        arguments=dict(arguments or {}),
        queue=queue,
        election_id=election_id,
        owner_id=owner_id,
        cancellable=cancellable,
        due_at=Now() + delay if delay else Now(),
        resend_at=Now() + (delay or RESEND_AFTER),
    )
    job.refresh_from_db()
    if not delay:
        transaction.on_commit(partial(send, job))
    return job


def cancel(*, job: Job) -> bool:
    """Stop a job, unless it has ended. From now on its worker can store nothing."""
    stopped = Job.objects.filter(pk=job.pk, state__in=Job.ACTIVE, cancellable=True).update(
        state=Job.State.CANCELLED, finished_at=Now()
    )
    job.refresh_from_db()
    return bool(stopped)


def send(job: Job) -> None:
    """Tell the workers of a job. A thread does it, so a broken broker holds up no request."""
    global _sender
    with _starting:
        if _sender is None or not _sender.is_alive():
            _sender = threading.Thread(target=_send_for_ever, name="job sender", daemon=True)
            _sender.start()
    with suppress(Full):
        _outbox.put_nowait((str(job.pk), job.queue))


def _send_for_ever() -> None:
    from listbuilder.celery import app

    while True:
        job_id, queue = _outbox.get()
        try:
            app.send_task(TASK, args=[job_id], queue=queue)
        except Exception as error:
            logger.warning("Job %s waits, as the broker cannot be reached: %s", job_id, error)


def sweep() -> None:
    """Take jobs back from silent workers, and send for the jobs that nobody came for."""
    _take_back(Job.objects.filter(lease_until__lt=Now()), died=True)

    # A message would only pile up behind a worker that is busy or away.
    overdue = Job.objects.filter(
        state=Job.State.QUEUED, resend_at__lte=Now(), queue__in=queues_with_idle_workers()
    )
    for job in overdue.order_by("due_at")[:RESENT_AT_ONCE]:
        if overdue.filter(pk=job.pk).update(resend_at=Now() + RESEND_AFTER):
            send(job)


def dismiss_worker(*, name: str, died: bool) -> None:
    """Free the job of a worker that is known to be gone, without waiting for its lease to end."""
    Worker.objects.filter(name=name).delete()
    _take_back(Job.objects.filter(worker=name), died=died)


def _take_back(jobs: QuerySet[Job], *, died: bool) -> None:
    running = jobs.filter(state=Job.State.RUNNING)
    if not running.exists():  # On SQLite, even an idle transaction takes the one write lock.
        return
    with transaction.atomic():
        # A locked row is a job whose worker is writing at this moment.
        for job in running.select_for_update(skip_locked=True):
            job.deaths += died
            if job.deaths >= MAX_DEATHS:
                job.state, job.failure = Job.State.FAILED, Job.Failure.DEATHS
                job.finished_at = Now()
            else:
                job.state, job.due_at, job.resend_at = Job.State.QUEUED, Now(), Now()
            job.save()
            if died:
                logger.warning("The worker of job %s died; the job is now %s.", job, job.state)


def worker_name(pid: int | None = None) -> str:
    return f"{socket.gethostname()}:{pid or os.getpid()}"


def record_heartbeat(queues: Iterable[str], pid: int | None = None) -> None:
    Worker.objects.bulk_create(
        [Worker(name=worker_name(pid), queue=queue, seen_at=Now()) for queue in queues],
        update_conflicts=True,
        unique_fields=["name", "queue"],
        update_fields=["seen_at"],
    )
