"""The workers of `listbuilder serve`: one process for each queue."""

import logging
import subprocess
import sys
import time
from contextlib import suppress

from django.conf import settings
from django.db import Error, close_old_connections

from listbuilder.celery import app
from listbuilder.core.jobs.heartbeat import show_life, worker_name
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.sweeping import dismiss_worker

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_STARTS = 2


class Supervisor:
    """Starts the worker for counts at once, and each other one when it first has a job."""

    def __init__(self) -> None:
        self._workers: dict[str, subprocess.Popen[bytes]] = {}
        self._not_before: dict[str, float] = {}
        if app.conf.broker_url.startswith("sqla+"):
            # Processes that start together would all try to create the broker's tables and rows.
            with app.connection_for_write() as broker:
                for queue in Queue:
                    app.amqp.queues[queue.value](broker.default_channel).declare()

    def tend(self) -> None:
        """Start the workers that are needed, in place of the dead ones too."""
        try:
            self._bury_the_dead()
            waiting = Job.objects.filter(state=Job.State.QUEUED).values_list("queue", flat=True)
            for queue in {Queue.COUNTS.value, *waiting.distinct()}.difference(self._workers):
                self._start(queue)
        except (Error, OSError) as error:
            logger.warning("The workers cannot be looked after just now: %s", error)
            close_old_connections()

    def stop(self) -> None:
        for process in self._workers.values():
            _close_pipe(process)
        for process in self._workers.values():
            try:
                process.wait(timeout=5)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()
            with suppress(Error):
                dismiss_worker(name=worker_name(process.pid), died=False)

    def _bury_the_dead(self) -> None:
        for queue, process in list(self._workers.items()):
            if process.poll() is not None:
                dismiss_worker(name=worker_name(process.pid), died=process.returncode != 0)
                logger.warning("The worker for %s ended with status %s.", queue, process.returncode)
                _close_pipe(self._workers.pop(queue))

    def _start(self, queue: str) -> None:
        if time.monotonic() >= self._not_before.get(queue, 0):
            self._not_before[queue] = time.monotonic() + SECONDS_BETWEEN_STARTS
            self._workers[queue] = subprocess.Popen(
                [sys.executable, "-m", "listbuilder", "worker", "--supervised", "--queue", queue],
                cwd=settings.PACKAGE_DIR.parent,  # Python then finds this very copy of the package.
                stdin=subprocess.PIPE,
                start_new_session=True,  # Ctrl-C is for the parent, which stops them in order.
            )
            # On a slow machine it takes a while to start, and must not be reported as missing.
            show_life([queue], self._workers[queue].pid)


def _close_pipe(process: subprocess.Popen[bytes]) -> None:
    if process.stdin:
        process.stdin.close()
