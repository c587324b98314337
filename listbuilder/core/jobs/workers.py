"""A worker process, and the supervisor with which `listbuilder serve` runs one for each queue.

A worker is Celery with a single task, which runs whichever job a message names.
"""

import logging
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from typing import NoReturn

from celery.exceptions import SecurityWarning
from celery.signals import worker_ready
from django.conf import settings
from django.db import Error, close_old_connections, connection

from listbuilder.celery import app
from listbuilder.core.jobs.models import HEARTBEAT, Job, Queue
from listbuilder.core.jobs.running import Run, Stopped
from listbuilder.core.jobs.services import TASK, dismiss_worker, record_heartbeat, worker_name

logger = logging.getLogger(__name__)

SECONDS_BETWEEN_STARTS = 2


@app.task(name=TASK)
def run_job(job_id: str) -> None:
    if run := Run.claim(job_id, worker_name()):
        heartbeat = start_heartbeat(run.renew)
        try:
            run.execute()
        finally:
            heartbeat.set()


def work(queues: Sequence[str], *, supervised: bool) -> None:
    """Run jobs one at a time. On SIGTERM or Ctrl-C, hand the current one back and exit."""
    stop = threading.Event()

    def ready(**_: object) -> None:
        # Celery's own handlers would wait for a count that may take an hour.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stop.set())
        start_heartbeat(partial(record_heartbeat, queues), at_once=True)
        if Queue.COUNTS in queues:
            _warm_up()

    def watch_parent() -> None:
        # However the parent ends, the system closes its end of this pipe.
        while os.read(sys.stdin.fileno(), 1):
            pass
        stop.set()

    threading.Thread(target=_exit_on, args=[stop], name="exit", daemon=True).start()
    if supervised:
        threading.Thread(target=watch_parent, name="parent watcher", daemon=True).start()
    worker_ready.connect(ready, weak=False)
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # They would load every page's code.
    # Its warning to root advises an option that we do not have, and no message here is pickled.
    warnings.simplefilter("ignore", SecurityWarning)
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--queues", ",".join(queues), *options])


def _warm_up() -> None:
    """Have the engine compiled and kept before the first large count asks for it.

    Another process does that, so that no job waits for it and an idle worker stays small.
    """
    try:
        process = subprocess.Popen(
            [sys.executable, "-m", "counting.engine.warm_up"],
            cwd=settings.PACKAGE_DIR.parent,
            stdin=subprocess.PIPE,  # It ends when this worker does.
            start_new_session=True,
        )
    except OSError as error:
        logger.warning("The engine will be compiled by the first large count: %s", error)
    else:
        threading.Thread(target=process.wait, name="warm-up", daemon=True).start()


def _exit_on(stop: threading.Event) -> NoReturn:
    stop.wait()
    handing_back = threading.Thread(
        target=dismiss_worker, kwargs={"name": worker_name(), "died": False}
    )
    handing_back.start()
    handing_back.join(timeout=3)  # If the database is away, the lease frees the job instead.
    os._exit(0)


def start_heartbeat(beat: Callable[[], None], *, at_once: bool = False) -> threading.Event:
    """Call `beat` every few seconds in a thread, until the returned event is set."""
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
            self._dismiss_the_dead()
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

    def _dismiss_the_dead(self) -> None:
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
            record_heartbeat([queue], self._workers[queue].pid)


def _close_pipe(process: subprocess.Popen[bytes]) -> None:
    if process.stdin:
        process.stdin.close()
