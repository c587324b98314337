import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.utils import timezone
from kombu import Connection

from listbuilder.core.jobs import tasks
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.services import enqueue
from listbuilder.party.accounts.tasks import delete_expired_sessions
from listbuilder.party.members.models import Register


def test_only_old_finished_jobs_that_nothing_refers_to_are_deleted(db):
    def job(name, state, days):
        made = enqueue(name, queue=Queue.MAIL)
        ended = timezone.now() - timedelta(days=days)
        Job.objects.filter(pk=made.pk).update(state=state, finished_at=ended)
        return made

    for state in ("done", "failed", "cancelled"):
        job("old", state, 8)
    job("recent", "done", 6)
    job("waiting", "queued", 8)
    Register.objects.create(job=job("referred to", "failed", 8))

    tasks.prune_jobs()

    assert {job.handler for job in Job.objects.all()} == {"recent", "waiting", "referred to"}


def test_the_embedded_broker_keeps_only_what_it_has_not_delivered(settings, tmp_path):
    file = tmp_path / "broker"
    settings.CELERY_BROKER_URL = f"sqla+sqlite:///{file}"
    file.touch()
    tasks.prune_messages()  # It has no tables yet.
    with Connection(settings.CELERY_BROKER_URL) as broker, broker.SimpleQueue("q") as queue:
        queue.put("first")
        queue.put("second")
        queue.get_nowait().ack()

        tasks.prune_messages()

        with closing(sqlite3.connect(file)) as rows:
            assert rows.execute("SELECT count(*) FROM kombu_message").fetchone() == (1,)
        assert queue.get_nowait().payload == "second"


def test_expired_sessions_are_deleted(db):
    for key, days in [("old", -1), ("live", 1)]:
        Session.objects.create(pk=key, expire_date=timezone.now() + timedelta(days=days))
    delete_expired_sessions()
    assert Session.objects.get().pk == "live"


@pytest.mark.skipif(connection.vendor != "sqlite", reason="PostgreSQL makes its own checkpoints.")
def test_sqlite_s_log_is_copied_only_while_nobody_can_commit(transactional_db, monkeypatch):
    name, second, refused = connection.settings_dict["NAME"], connection.copy(), []

    def try_to_write(execute, *arguments):
        with closing(sqlite3.connect(name, timeout=0)) as writer:
            with pytest.raises(sqlite3.OperationalError, match="locked"):
                writer.execute("BEGIN IMMEDIATE")
            refused.append(writer)
        return execute(*arguments)

    def jobs_in_the_file_itself():
        with closing(sqlite3.connect(f"file:{name}?immutable=1", uri=True)) as file:
            return file.execute("SELECT count(*) FROM jobs_job").fetchone()[0]

    tasks.checkpoint()
    enqueue("probe", queue=Queue.COUNTS, arguments={"pages": "x" * 5_000_000}, delay=timedelta(1))
    assert jobs_in_the_file_itself() == 0  # SQLite would have copied them at 4 MB.

    monkeypatch.setattr(connection, "copy", lambda: second)
    with second.execute_wrapper(try_to_write):
        tasks.checkpoint()

    assert refused
    assert jobs_in_the_file_itself() == 1
    assert connection.cursor().execute("PRAGMA fullfsync").fetchone() == (1,)
