"""SQLite has one writer, so a job writes a large table in many short transactions."""

import time
from collections.abc import Iterator, Sized
from contextlib import contextmanager
from itertools import islice
from typing import Any

from django.db import connection
from django.db.models import QuerySet

from listbuilder.core.jobs.running import Run

CHUNK = 2000

# SQLite keeps no queue of writers. One that waits looks again every 0.1 s, so a job that began
# its next transaction at once would keep a voter out until the whole table was written.
GAP_SECONDS = 0.11


@contextmanager
def writing(run: Run, chunk: Sized) -> Iterator[None]:
    """The transaction for one chunk. If more is likely to follow, other writers get a turn."""
    with run.holding():
        yield
    if connection.vendor == "sqlite" and len(chunk) >= CHUNK:
        time.sleep(GAP_SECONDS)


def create_in_chunks(run: Run, rows: Iterator[Any]) -> None:
    while chunk := list(islice(rows, CHUNK)):
        with writing(run, chunk):
            type(chunk[0]).objects.bulk_create(chunk)


def delete_in_chunks(run: Run, rows: QuerySet[Any]) -> None:
    while ids := list(rows.order_by("pk").values_list("pk", flat=True)[:CHUNK]):
        with writing(run, ids):
            rows.filter(pk__gte=ids[0], pk__lte=ids[-1]).delete()
