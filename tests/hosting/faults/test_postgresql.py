import runpy
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import psycopg
import pytest
from django.db.utils import ConnectionHandler

from listbuilder.hosting.rehearsal.browser import Site
from listbuilder.hosting.rehearsal.installation import running_installation
from listbuilder.hosting.rehearsal.journal import Journal
from listbuilder.hosting.rehearsal.playing import Play
from listbuilder.hosting.rehearsal.post import running_post_office
from listbuilder.hosting.rehearsal.script import write_script
from listbuilder.hosting.rehearsal.services import Services
from listbuilder.hosting.rehearsal.voting import OnlineVoter
from listbuilder.settings import database as database_settings
from tests.fixtures.services import free_port, own_postgresql, running_redis
from tests.hosting.faults.member import Member, has_receipt, keeps_ranking

HANG_UP = """
    SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity
    WHERE datname = current_database() AND pid <> pg_backend_pid()
"""


def test_a_pool_full_of_dead_connections_fails_no_request(
    postgresql_url, monkeypatch, django_db_blocker
):
    monkeypatch.setenv("DATABASE_URL", postgresql_url)
    configured = runpy.run_path(database_settings.__file__)["DATABASES"]["default"]
    database = ConnectionHandler({"default": {}, "own": configured})["own"]
    with django_db_blocker.unblock(), ExitStack() as tidy:
        tidy.callback(database.close_pool)
        tidy.callback(database.close)
        database.pool.open()
        for connection in [database.pool.getconn() for _ in range(database.pool.max_size)]:
            database.pool.putconn(connection)
        with psycopg.connect(postgresql_url, autocommit=True) as other:
            other.execute(HANG_UP)

        assert database.cursor().execute("SELECT 1").fetchall() == [(1,)]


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

    monkeypatch.setattr("listbuilder.hosting.rehearsal.playing.hold_vote", hold_vote)
    with ExitStack() as running:
        postgresql = running.enter_context(own_postgresql(free_port()))
        post = running.enter_context(running_post_office(journal))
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
