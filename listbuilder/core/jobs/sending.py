"""Tells the workers about a job. A thread does it, so a broken broker holds up no request."""

import logging
import threading
from contextlib import suppress
from datetime import timedelta
from queue import Full, Queue

from listbuilder.core.jobs.models import Job

logger = logging.getLogger(__name__)

TASK = "listbuilder.run_job"

# A message may be dropped or lost, because the sweeper sends another after this long.
RESEND_AFTER = timedelta(seconds=5)

_outbox: Queue[tuple[str, str]] = Queue(maxsize=100)
_starting = threading.Lock()
_sender: threading.Thread | None = None


def send(job: Job) -> None:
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
