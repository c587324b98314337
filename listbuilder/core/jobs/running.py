"""Runs a job. An app declares its handlers in its tasks.py:

@handler("results.count")
def count(run: Run, *, count_id: int) -> None:
    result = work(progress=run.progress)
    with run.finishing():
        store(result)

A handler may be started again after its worker has died, so it must be safe to repeat.
"""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar
from uuid import UUID

from django.conf import settings
from django.db import InterfaceError, OperationalError, transaction
from django.db.models import F, QuerySet
from django.db.models.functions import Now
from django.utils import translation

from counting.errors import CountingError
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import LEASE, Job

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_REPORTS = 0.5

Handler = TypeVar("Handler", bound=Callable[..., None])

HANDLERS: dict[str, Callable[..., None]] = {}


def handler(name: str) -> Callable[[Handler], Handler]:
    """Register a handler. Waiting jobs hold its name and arguments, so keep both as they are."""

    def register(function: Handler) -> Handler:
        HANDLERS[name] = function
        return function

    return register


class Stopped(BaseException):
    """The job was cancelled or given to another worker. No `except Exception` swallows this."""


class Run:
    """One attempt at a job. It can write to the job only while it is the latest and still runs."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._next_report = 0.0

    @classmethod
    def claim(cls, job_id: UUID | str, worker: str) -> "Run | None":
        """Take a waiting job. A message that comes twice, early or late gets nothing."""
        with transaction.atomic():
            claimed = Job.objects.filter(
                pk=job_id, state=Job.State.QUEUED, due_at__lte=Now()
            ).update(
                state=Job.State.RUNNING,
                worker=worker,
                attempt=F("attempt") + 1,
                lease_until=Now() + LEASE,
                started_at=Now(),
                done=0,
                total=0,
                step="",
            )
            return cls(Job.objects.get(pk=job_id)) if claimed else None

    def progress(self, done: int, total: int, step: str = "") -> None:
        """Report how far the work is, as often as you like. A cancelled job stops here."""
        if time.monotonic() >= self._next_report:
            self.renew(done=done, total=total, step=_storable(step))
            self._next_report = time.monotonic() + SECONDS_BETWEEN_REPORTS

    def renew(self, **changes: object) -> None:
        if not self._held().update(lease_until=Now() + LEASE, **changes):
            raise Stopped

    @contextmanager
    def holding(self) -> Iterator[None]:
        """A transaction for a part of the work, entered only if this run still holds the job."""
        with transaction.atomic():
            self.renew()  # This also locks the row, so nobody can take the job meanwhile.
            renewed = time.monotonic()
            yield
            if time.monotonic() > renewed + SECONDS_BETWEEN_REPORTS:
                self._held().update(lease_until=Now() + LEASE)

    @contextmanager
    def finishing(self) -> Iterator[None]:
        """The transaction that stores the result, and with it marks the job as done."""
        with self.holding():
            yield
            self._end(Job.State.DONE)

    def execute(self) -> None:
        try:
            with translation.override(settings.LANGUAGE_CODE):  # Officers read what a job says.
                HANDLERS[self.job.handler](self, **self.job.arguments)
        except Stopped:
            logger.info("Job %s was cancelled or taken over.", self.job)
        except (Refusal, CountingError) as refusal:
            self._end(Job.State.FAILED, failure=Job.Failure.REFUSED, reason=_storable(refusal))
        except (InterfaceError, OperationalError):
            logger.exception("Job %s lost the database. It starts again later.", self.job)
        except Exception:
            logger.exception("Job %s failed.", self.job)
            self._end(Job.State.FAILED, failure=Job.Failure.BUG)
        else:
            self._end(Job.State.DONE)

    def _held(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, state=Job.State.RUNNING, attempt=self.job.attempt)

    def _end(self, state: Job.State, **changes: object) -> None:
        self._held().update(state=state, finished_at=Now(), **changes)


def _storable(message: object) -> str:
    """A message may quote a user's file, and PostgreSQL stores neither NUL nor half a character."""
    return str(message).replace("\0", "\ufffd").encode(errors="replace").decode()
