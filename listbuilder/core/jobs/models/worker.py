from datetime import timedelta
from typing import ClassVar

from django.db import models
from django.db.models.functions import Now

HEARTBEAT = timedelta(seconds=5)

# How long a worker may be silent before it is taken for dead. Workers on several machines
# disagree about the time, so this is always measured by the database's clock.
LEASE = timedelta(seconds=30)


class WorkerManager(models.Manager["Worker"]):
    def alive(self) -> models.QuerySet["Worker"]:
        return self.filter(seen_at__gt=Now() - LEASE)


class Worker(models.Model):
    """A worker's sign of life for one queue. A thread renews it, so a busy worker has one too."""

    name = models.CharField(max_length=300)
    queue = models.CharField(max_length=20)
    seen_at = models.DateTimeField()

    objects: ClassVar[WorkerManager] = WorkerManager()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["name", "queue"], name="one_sign_of_life")]

    def __str__(self) -> str:
        return self.name
