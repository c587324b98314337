"""Puts right whatever a broker or a worker has lost."""

import logging

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Now

from listbuilder.core.jobs.models import Job, Worker
from listbuilder.core.jobs.models.job import queues_with_idle_workers
from listbuilder.core.jobs.models.worker import LEASE
from listbuilder.core.jobs.sending import RESEND_AFTER, send

logger = logging.getLogger(__name__)

MAX_DEATHS = 3
RESENT_AT_ONCE = 20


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


def forget_silent_workers() -> None:
    Worker.objects.filter(seen_at__lt=Now() - LEASE).delete()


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
