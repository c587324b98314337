"""A worker process: Celery, with one task that runs whichever job a message names."""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from celery.exceptions import SecurityWarning
from celery.signals import worker_ready

from listbuilder.celery import app
from listbuilder.core.jobs.heartbeat import show_life, start_heartbeat, worker_name
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.sending import TASK
from listbuilder.core.jobs.sweeping import dismiss_worker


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
        start_heartbeat(partial(show_life, queues), at_once=True)

    def watch_parent() -> None:
        # However the parent ends, the system closes its end of this pipe.
        while os.read(sys.stdin.fileno(), 1):
            pass
        stop.set()

    threading.Thread(target=_leave_on, args=[stop], name="leaver", daemon=True).start()
    if supervised:
        threading.Thread(target=watch_parent, name="parent watcher", daemon=True).start()
    worker_ready.connect(ready, weak=False)
    os.environ["CELERY_SKIP_CHECKS"] = "1"  # They would load every page's code.
    # Its warning to root advises an option that we do not have, and no message here is pickled.
    warnings.simplefilter("ignore", SecurityWarning)
    options = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    app.worker_main(["--quiet", "worker", "--queues", ",".join(queues), *options])


def _leave_on(stop: threading.Event) -> NoReturn:
    stop.wait()
    farewell = threading.Thread(
        target=dismiss_worker, kwargs={"name": worker_name(), "died": False}
    )
    farewell.start()
    farewell.join(timeout=3)  # If the database is away, the lease frees the job instead.
    os._exit(0)
