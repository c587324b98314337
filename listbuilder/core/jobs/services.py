from collections.abc import Mapping
from datetime import timedelta
from functools import partial
from uuid import UUID

from django.db import transaction
from django.db.models.functions import Now

from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.sending import RESEND_AFTER, send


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
