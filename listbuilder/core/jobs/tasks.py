"""The clock's housekeeping: lost jobs, and tables and files that would grow for ever."""

import sqlite3
from contextlib import closing
from datetime import timedelta
from pathlib import Path

from django.conf import settings
from django.db import connection, transaction
from django.db.models import Exists, ForeignObjectRel, OuterRef
from django.db.models.functions import Now

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.models import LEASE, Job, Worker
from listbuilder.core.jobs.services import sweep

KEPT_FOR = timedelta(days=7)
AT_ONCE = 500

_EMBEDDED = "sqla+sqlite:///"

periodic(every=timedelta(seconds=1))(sweep)


@periodic(every=timedelta(hours=1))
def forget_silent_workers() -> None:
    Worker.objects.filter(seen_at__lt=Now() - LEASE).delete()


@periodic(every=timedelta(minutes=10))
def prune_jobs() -> None:
    """A job that something refers to stays, as that thing's page tells how it ended."""
    old = Job.objects.exclude(state__in=Job.ACTIVE).filter(finished_at__lt=Now() - KEPT_FOR)
    for relation in Job._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel):
            referring = relation.field.model._base_manager
            old = old.exclude(Exists(referring.filter(**{relation.field.name: OuterRef("pk")})))
    if ids := list(old.values_list("pk", flat=True)[:AT_ONCE]):
        Job.objects.filter(pk__in=ids).delete()


def embedded_broker() -> Path | None:
    url = settings.CELERY_BROKER_URL
    return Path(url.removeprefix(_EMBEDDED)) if url.startswith(_EMBEDDED) else None


@periodic(every=timedelta(hours=1))
def prune_messages() -> None:
    """kombu's SQL transport only hides a message that it has delivered."""
    file = embedded_broker()
    if file and file.exists():
        with closing(sqlite3.connect(file, isolation_level=None)) as broker:
            if broker.execute("PRAGMA table_info(kombu_message)").fetchall():
                broker.execute("DELETE FROM kombu_message WHERE NOT visible")


@periodic(every=timedelta(seconds=2))
def checkpoint() -> None:
    """Copy SQLite's write-ahead log into the database, while nobody can commit.

    SQLite's own checkpoints run beside commits, and before version 3.51.3 that can lose one
    (sqlite.org/wal.html#walresetbug). Our transaction holds the write lock, and a second
    connection does the work, since SQLite allows no checkpoint within a transaction.
    """
    if connection.vendor == "sqlite":
        with closing(connection.copy()) as second, second.cursor() as cursor, transaction.atomic():
            cursor.execute("PRAGMA wal_checkpoint(PASSIVE)")
