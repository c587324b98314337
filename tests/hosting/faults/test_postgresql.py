import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psycopg
import pytest
from django.db import OperationalError
from django.db.utils import ConnectionHandler

from listbuilder.core.postgresql.base import DatabaseWrapper
from listbuilder.hosting.rehearsal.browser import Site
from listbuilder.hosting.rehearsal.installation import Services, running_installation
from listbuilder.hosting.rehearsal.journal import Journal
from listbuilder.hosting.rehearsal.mail_server import running_mail_server
from listbuilder.hosting.rehearsal.playing import Play
from listbuilder.hosting.rehearsal.script import write_script
from listbuilder.hosting.rehearsal.voting import OnlineVoter
from tests.fixtures.services import free_port, own_postgresql, running_redis
from tests.fixtures.settings import load
from tests.hosting.faults.member import Member, has_receipt, keeps_ranking

HANG_UP = """
    SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()
"""


@pytest.fixture
def database_at(monkeypatch, django_db_blocker):
    """A connection with the product's settings for this address."""

    def database_at(url):
        configured = load(monkeypatch, DATABASE_URL=url)["DATABASES"]["default"]
        database = ConnectionHandler({"default": {}, "own": configured})["own"]
        return tidy.enter_context(closing(database))

    monkeypatch.setattr(DatabaseWrapper, "_next_try", 0.0)
    with django_db_blocker.unblock(), ExitStack() as tidy:
        yield database_at


def test_a_connection_that_died_between_requests_fails_none(postgresql_url, database_at):
    database = database_at(postgresql_url)
    database.connect()
    with psycopg.connect(postgresql_url, autocommit=True) as other:
        other.execute(HANG_UP)

    database.close_if_unusable_or_obsolete()  # as at the start of a request

    assert database.cursor().execute("SELECT 1").fetchall() == [(1,)]


def test_nobody_waits_for_a_server_that_refuses(database_at):
    with pytest.raises(OperationalError, match="refused"):
        database_at(f"postgresql://127.0.0.1:{free_port()}/party").cursor()


def test_only_the_first_waits_for_a_server_that_is_silent(database_at):
    with socket.create_server(("127.0.0.1", 0)) as silent:
        url = f"postgresql://127.0.0.1:{silent.getsockname()[1]}/party?connect_timeout=2"
        with pytest.raises(OperationalError, match="timeout expired"):
            database_at(url).cursor()
        with pytest.raises(OperationalError, match="a moment ago"):
            database_at(url).cursor()


def test_no_cursor_outlives_a_transaction(postgresql_url, database_at):
    """Behind PgBouncer, the next transaction may have another connection."""
    database = database_at(postgresql_url)
    with database.chunked_cursor() as rows:
        rows.execute("SELECT 1")
        assert database.cursor().execute("SELECT name FROM pg_cursors").fetchall() == []


@pytest.mark.slow
def test_an_election_goes_on_after_postgresql_has_crashed(tmp_path, monkeypatch):
    journal, script = Journal(print), write_script(voters=12, candidates=4, seed=1)
    vote, crashes = OnlineVoter.vote, []

    def vote_through_a_crash(voter):
        member = Member(voter.invitation().link)
        assert member.vote("1")
        review = member.review("2,1")
        postgresql.crash()
        with ThreadPoolExecutor() as tabs:
            failures = [tabs.submit(member.send, review), tabs.submit(member.review, "2,1")]
        assert all(keeps_ranking(page.result(), "2,1") for page in failures)
        postgresql.start()
        assert has_receipt(member.send(failures[0].result()))
        crashes.append(voter)

    def hold_vote(voters, site, post):
        # The invitations are still going out, and some voters have their receipts.
        for voter in voters[:3]:
            vote(voter)
        vote_through_a_crash(voters[3])
        for voter in voters[3:]:
            vote(voter)

    monkeypatch.setattr("listbuilder.hosting.rehearsal.voting.hold_vote", hold_vote)
    with ExitStack() as running:
        postgresql = running.enter_context(own_postgresql(free_port()))
        post = running.enter_context(running_mail_server(journal))
        installation = running.enter_context(
            running_installation(
                folder=tmp_path,
                services=Services(
                    postgresql.url, running.enter_context(running_redis(free_port()))
                ),
                settings={"EMAIL_URL": post.url, "EMAIL_RATE": "60"},
                log=tmp_path / "server.log",
                journal=journal,
            )
        )
        site = running.enter_context(closing(Site(installation.url, installation.ports, journal)))
        Play(script, site, post, tmp_path, None).perform(installation.first_administrator_link)
        assert all(process.popen.poll() is None for process in installation.processes)

    assert crashes
    assert journal.errors == []
    assert (journal.facts["counted"], journal.facts["identical"]) == (12, True)
