"""The checks of the installation's own parts."""

import os
import shutil
import sqlite3
import tempfile
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from django.conf import settings
from django.core import checks
from django.db import Error, connection
from django.db.migrations.executor import MigrationExecutor
from redis import Redis, RedisError

from listbuilder.core.jobs.models import Queue, Worker, stuck_queues
from listbuilder.core.jobs.queues import CLOCK, SUPERVISOR
from listbuilder.core.jobs.tasks import embedded_broker
from listbuilder.hosting.doctor.findings import SECONDS_TO_ANSWER, Finding

# Several of the largest uploads, and their copies in the database's log.
LEAST_FREE_BYTES = 1024**3

WEAK_SECRET_KEY = "security.W009"


def database() -> Iterator[Finding]:
    """And the workers and the clock, which leave their signs of life in it."""
    finding = _schema()
    yield finding
    if finding.verdict == "ok":
        yield from _workers_and_clock()
    else:
        yield Finding("Workers, clock", "note", "Not checked, as that needs the database.")


def _schema() -> Finding:
    name = connection.settings_dict["NAME"]
    if connection.vendor == "sqlite" and not Path(name).exists():
        remedy = "Give --data and DATABASE_URL as the server has them, or run: listbuilder migrate"
        return Finding("Database", "FAULT", f"There is none at {name}.", remedy)
    try:
        executor = MigrationExecutor(connection)
    except Error as error:
        remedy = "Check DATABASE_URL, and that the server runs. On Debian: pg_lsclusters"
        if connection.vendor == "sqlite":
            remedy = f"Check who owns {name}. If it is damaged, restore a backup."
        return Finding("Database", "FAULT", f"It cannot be used: {error}", remedy)
    if plan := executor.migration_plan(executor.loader.graph.leaf_nodes()):
        text = f"It is not up to date. Migrations to apply: {len(plan)}."
        return Finding("Database", "FAULT", text, "Run: listbuilder migrate")
    return Finding("Database", "ok", f"{connection.display_name}, {name}, up to date.")


def _workers_and_clock() -> Iterator[Finding]:
    alive = Counter(Worker.objects.alive().values_list("queue", flat=True))
    stuck = stuck_queues()
    for queue in Queue:
        subject = f"Worker: {queue}"
        if alive[queue] and queue in stuck:
            remedy = "Check the broker and the clock, and that all parts have the same REDIS_URL."
            yield Finding(subject, "FAULT", "It is idle, though a job waits.", remedy)
        elif alive[queue]:
            yield Finding(subject, "ok", f"{alive[queue]} running.")
        elif alive[SUPERVISOR] and queue not in stuck:
            yield Finding(subject, "ok", "`serve` starts it when it has work.")
        else:
            remedy = _how_to_start(f"listbuilder-worker@{queue}")
            yield Finding(subject, "FAULT", "None has shown life for 30 seconds.", remedy)
    if alive[CLOCK]:
        yield Finding("Clock", "ok", "Running.")
    else:
        text = "It has shown no life for 30 seconds, so nothing that is due at a set time is done."
        yield Finding("Clock", "FAULT", text, _how_to_start("listbuilder-clock"))


def _how_to_start(service: str) -> str:
    return f"Run: systemctl restart {service} (without systemd: listbuilder serve)"


def broker() -> Iterator[Finding]:
    file = embedded_broker()
    try:
        if file is None:
            with Redis.from_url(
                settings.CELERY_BROKER_URL,
                socket_connect_timeout=SECONDS_TO_ANSWER,
                socket_timeout=SECONDS_TO_ANSWER,
                retry=None,
            ) as redis:
                redis.set("listbuilder:doctor", 1, ex=1)  # With a full disk it only answers reads.
        elif file.exists():
            with closing(sqlite3.connect(file, timeout=SECONDS_TO_ANSWER)) as messages:
                messages.execute("BEGIN IMMEDIATE")
    except (RedisError, ValueError) as error:
        remedy = "Check REDIS_URL, and that the server runs: systemctl status redis-server"
        yield Finding("Broker", "FAULT", f"Redis cannot be used: {error}", remedy)
    except sqlite3.Error as error:
        remedy = f"Stop listbuilder, delete {file} and start again. No job is lost."
        yield Finding("Broker", "FAULT", f"Its file cannot be used: {error}", remedy)
    else:
        yield Finding("Broker", "ok", f"Embedded, {file}." if file else "Redis answers.")


def key_folder() -> Iterator[Finding]:
    folder = Path(settings.KEY_DIR)
    try:
        # It is made with the first key, so until then its parent must allow that.
        nearest = next(path for path in (folder, *folder.parents) if path.exists())
        tempfile.TemporaryFile(dir=nearest).close()
        shut = [path for path in folder.glob("*") if not os.access(path, os.R_OK | os.W_OK)]
        if shut:
            raise PermissionError(0, f"{shut[0].name} belongs to somebody else")
    except OSError as error:
        remedy = "Check KEY_DIR, and give the folder to the user who runs listbuilder (chown -R)."
        yield Finding("Key folder", "FAULT", f"{folder} cannot be used: {error.strerror}.", remedy)
        return
    if os.name == "posix" and folder.exists() and folder.stat().st_mode & 0o077:
        text = f"{folder} is open to other users."
        yield Finding("Key folder", "FAULT", text, f"Run: chmod 700 {folder}")
    else:
        yield Finding("Key folder", "ok", f"{folder} is private and can be written.")


def disk() -> Iterator[Finding]:
    free = shutil.disk_usage(settings.DATA_DIR).free
    text = f"{free / 1024**3:,.1f} GB are free for {settings.DATA_DIR}."
    if free < LEAST_FREE_BYTES:
        yield Finding("Disk", "FAULT", text, "Make room. A full disk stops the vote.")
    else:
        yield Finding("Disk", "ok", text)


def security() -> Iterator[Finding]:
    if not settings.PUBLIC_URL.startswith("https:"):
        return  # The check of the public address tells of that.
    warnings = checks.run_checks(tags=[checks.Tags.security], include_deployment_checks=True)
    for warning in warnings:
        if warning.id == WEAK_SECRET_KEY:
            remedy = "Set SECRET_KEY to what this prints: openssl rand -hex 32"
            yield Finding("Security", "FAULT", "The secret key could be guessed.", remedy)
        else:
            yield Finding("Security", "FAULT", warning.msg)
    if not warnings:
        yield Finding("Security", "ok", "Django's deployment checks pass.")
