"""--database-url, --redis-url and --faults."""

import json

import psycopg
import pytest
import redis
from click.testing import CliRunner
from django.urls import Resolver404, resolve

from listbuilder.hosting.cli import main
from tests.fixtures.services import free_port, running_redis

KILLS = {
    ("web server", "casting"),
    ("web server", "answering"),
    ("worker", "mailing"),
    ("worker", "opening"),
    ("worker", "counting"),
}


def refusal(tmp_path, monkeypatch, *options):
    monkeypatch.setattr("signal.signal", lambda *_: None)
    result = CliRunner().invoke(main, ["rehearse", "--out", str(tmp_path / "out"), *options])
    assert result.exit_code != 0
    assert not (tmp_path / "out").exists()
    return result.output


def report_of(start, tmp_path, *options):
    rehearsal = start("rehearse", "--out", tmp_path / "out", *options)
    assert rehearsal.popen.wait(timeout=1200) == 0, rehearsal.output
    report = json.loads((tmp_path / "out" / "report.json").read_text())
    assert (report["errors"], report["identical"], report["same_list"]) == (0, True, True)
    assert report["counted"] == report["voters"]
    return report


def test_a_database_with_data_is_left_alone(postgresql_url, tmp_path, monkeypatch):
    with psycopg.connect(postgresql_url, autocommit=True) as database:
        database.execute("CREATE SCHEMA own; CREATE TABLE own.members AS SELECT 1 AS number")

        said = refusal(tmp_path, monkeypatch, "--database-url", postgresql_url, "--redis-url", "-")

        assert "already holds data" in said
        assert database.execute("SELECT * FROM own.members").fetchall() == [(1,)]
        assert not database.execute("SELECT FROM pg_tables WHERE schemaname = 'public'").rowcount


@pytest.mark.parametrize(
    ("database", "broker", "cause"),
    [
        ("{good}", None, "Give both"),
        ("sqlite:///hunter2", "-", "--database-url must look like"),
        ("postgresql://ada:hunter2/x@127.0.0.1:{port}/x", "-", "--database-url must look like"),
        ("postgresql://ada:hunter2@127.0.0.1:{port}/x", "-", "The database cannot be used"),
        ("{good}", "hunter2", "--redis-url must look like"),
        ("{good}", "redis://:hunter2@127.0.0.1:{port}/0", "Redis cannot be used"),
    ],
)
def test_a_wrong_address_is_named_but_not_quoted(
    postgresql_url, tmp_path, monkeypatch, database, broker, cause
):
    options = ["--database-url", database, *(["--redis-url", broker] if broker else [])]
    filled = [option.format(good=postgresql_url, port=free_port()) for option in options]

    said = refusal(tmp_path, monkeypatch, *filled)

    assert cause in said
    assert "hunter2" not in said


def test_only_a_rehearsal_has_the_minimal_route():
    with pytest.raises(Resolver404):
        resolve("/rehearsal/minimal/")


@pytest.mark.slow
def test_two_web_servers_and_two_workers_survive_their_kills(start, tmp_path, postgresql_url):
    # An installation whose database has the same name keeps its messages under this key.
    theirs = f"listbuilder:{postgresql_url.rpartition('/')[2]}:mail".encode()
    with running_redis(free_port()) as url, redis.Redis.from_url(url) as broker:
        broker.rpush(theirs, "a message")
        services = ("--database-url", postgresql_url, "--redis-url", url)

        report = report_of(start, tmp_path, "--voters", 60, "--faults", *services)

        assert (broker.keys(), broker.lrange(theirs, 0, -1)) == ([theirs], [b"a message"])
    assert {(kill["process"], kill["during"]) for kill in report["killed"]} == KILLS
    # The installation's own record that these jobs were cut off.
    with psycopg.connect(postgresql_url) as database:
        died = database.execute("SELECT handler FROM jobs_job WHERE deaths > 0").fetchall()
    assert sorted(died) == [("mail.send",), ("results.count",), ("voting.open_box",)]


@pytest.mark.slow
def test_the_embedded_default_survives_its_kills(start, tmp_path):
    report = report_of(start, tmp_path, "--voters", 30, "--paper", 6, "--faults")

    assert {(kill["process"], kill["during"]) for kill in report["killed"]} == KILLS
    assert (report["kills"], report["unanswered"] > 0) == (5, True)


@pytest.mark.slow
def test_a_thousand_vote_on_sqlite_during_a_count_and_a_mailing(start, tmp_path):
    report = report_of(start, tmp_path, "--voters", 1000)

    assert report["counts_meanwhile"] > 0
    assert report["unanswered"] == 0
