"""The threads by which a worker shows that it lives, however long one step of its work takes."""

import logging
import os
import socket
import threading
from collections.abc import Callable, Iterable

from django.db import Error, connection
from django.db.models.functions import Now

from listbuilder.core.jobs.models import Worker
from listbuilder.core.jobs.models.worker import HEARTBEAT
from listbuilder.core.jobs.running import Stopped

logger = logging.getLogger(__name__)


def worker_name(pid: int | None = None) -> str:
    return f"{socket.gethostname()}:{pid or os.getpid()}"


def show_life(queues: Iterable[str], pid: int | None = None) -> None:
    Worker.objects.bulk_create(
        [Worker(name=worker_name(pid), queue=queue, seen_at=Now()) for queue in queues],
        update_conflicts=True,
        unique_fields=["name", "queue"],
        update_fields=["seen_at"],
    )


def start_heartbeat(beat: Callable[[], None], *, at_once: bool = False) -> threading.Event:
    """Call `beat` every few seconds, until the returned event is set."""
    stop = threading.Event()

    def repeat() -> None:
        pause = 0 if at_once else HEARTBEAT.total_seconds()
        while not stop.wait(pause):
            pause = HEARTBEAT.total_seconds()
            try:
                beat()
            except Stopped:
                return
            except Error as error:
                logger.warning("A heartbeat did not reach the database: %s", error)
            finally:
                connection.close()

    threading.Thread(target=repeat, name="heartbeat", daemon=True).start()
    return stop
