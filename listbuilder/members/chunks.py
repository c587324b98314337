"""SQLite has one writer, so a job writes a large table in many short transactions."""

from typing import Any

from django.db.models import QuerySet

from listbuilder.jobs.running import Run

CHUNK = 2000


def delete_in_chunks(run: Run, rows: QuerySet[Any]) -> None:
    while ids := list(rows.order_by("pk").values_list("pk", flat=True)[:CHUNK]):
        with run.holding():
            rows.filter(pk__range=(ids[0], ids[-1])).delete()
