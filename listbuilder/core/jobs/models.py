import uuid
from datetime import timedelta
from typing import ClassVar, Literal

from django.db import models
from django.db.models.functions import Now
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from listbuilder.core.jobs.queues import Queue as Queue

HEARTBEAT = timedelta(seconds=5)

# How long a worker may be silent before it is taken for dead. Workers on several machines
# disagree about the time, so this is always measured by the database's clock.
LEASE = timedelta(seconds=30)


class WorkerManager(models.Manager["Worker"]):
    def alive(self) -> models.QuerySet["Worker"]:
        return self.filter(seen_at__gt=Now() - LEASE)


class Worker(models.Model):
    """A worker's heartbeat for one queue. A thread renews it, so a busy worker has one too."""

    name = models.CharField(max_length=300)
    queue = models.CharField(max_length=20)
    seen_at = models.DateTimeField()

    objects: ClassVar[WorkerManager] = WorkerManager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "queue"], name="one_sign_of_life")]


# `serve` starts most workers only when they are first needed, and replaces dead ones.
TIME_TO_APPEAR = timedelta(seconds=5)
TIME_TO_PICK_UP = timedelta(seconds=30)


class Job(models.Model):
    """A piece of background work. The broker only tells a worker to come and look at this row."""

    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    class Failure(models.TextChoices):
        REFUSED = "refused"  # the input's fault; `reason` tells it
        BUG = "bug"  # our fault; the server's log tells it
        DEATHS = "deaths"  # its worker died too often

    ACTIVE = (State.QUEUED, State.RUNNING)

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    handler = models.CharField(max_length=100)
    arguments = models.JSONField(default=dict)
    queue = models.CharField(max_length=20)

    # These decide who may watch and cancel it.
    election_id = models.UUIDField(null=True, db_index=True)
    owner_id = models.UUIDField(null=True)
    cancellable = models.BooleanField(default=True)

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    failure = models.CharField(max_length=10, choices=Failure, blank=True)
    reason = models.TextField(blank=True)

    done = models.PositiveBigIntegerField(default=0)
    total = models.PositiveBigIntegerField(default=0)
    step = models.TextField(blank=True)

    worker = models.CharField(max_length=300, blank=True)
    attempt = models.PositiveIntegerField(default=0)
    deaths = models.PositiveSmallIntegerField(default=0)
    lease_until = models.DateTimeField(null=True)

    created_at = models.DateTimeField(auto_now_add=True)
    due_at = models.DateTimeField()
    resend_at = models.DateTimeField()
    started_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "resend_at"])]

    def __str__(self) -> str:
        return f"{self.handler} {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def failure_text(self) -> str:
        """Why it failed, in words for the person who started it."""
        if self.failure == self.Failure.BUG:
            return _(
                "A fault in listbuilder stopped this job; you did nothing wrong. "
                "Whoever runs the server can find it in the log under %(id)s."
            ) % {"id": self.pk}
        if self.failure == self.Failure.DEATHS:
            return _(
                "The worker stopped unexpectedly on each of %(deaths)d attempts. "
                "The server may have too little memory or disk space for this job."
            ) % {"deaths": self.deaths}
        return self.reason

    def obstacle(self) -> Literal["no worker", "busy", "no message", ""]:
        """Why it is not getting on, if something other than its own work holds it up."""
        if not self.is_active:
            return ""
        waited = timezone.now() - self.due_at
        workers = Worker.objects.alive().filter(queue=self.queue)
        if not workers.exists():
            return "no worker" if waited > TIME_TO_APPEAR else ""
        if self.state == self.State.RUNNING:
            return ""
        if self.queue not in queues_with_idle_workers():
            # What keeps the worker busy may be this job, if it began since this row was read.
            waiting = Job.objects.filter(pk=self.pk, state=self.State.QUEUED)
            return "busy" if waiting.exists() else ""
        return "no message" if waited > TIME_TO_PICK_UP else ""


def queues_with_idle_workers() -> set[str]:
    busy = Job.objects.filter(state=Job.State.RUNNING).values("worker")
    return set(Worker.objects.alive().exclude(name__in=busy).values_list("queue", flat=True))


def stuck_queues() -> set[str]:
    """Those whose oldest job has no worker, or is not taken by an idle one."""
    waiting = Job.objects.filter(state=Job.State.QUEUED).order_by("due_at")
    oldest = (waiting.filter(queue=queue).first() for queue in Queue)
    return {job.queue for job in oldest if job and job.obstacle() in ("no worker", "no message")}
