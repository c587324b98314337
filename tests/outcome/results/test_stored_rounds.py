"""In a large election, the public's requests neither count nor read the ballots."""

from contextlib import contextmanager
from unittest import mock

import pytest

from counting.files.blt import write_blt
from listbuilder.outcome.results import contests, rounds
from listbuilder.outcome.results.models import StoredRound
from listbuilder.outcome.results.services import withdraw
from listbuilder.vote.ballots.models import BallotSet
from tests.fixtures.browser import assert_accessible
from tests.fixtures.lists import EXAMPLE_1, page_of
from tests.outcome.results.reading import crawl, table_of, text_of

LARGE = [(ballots * 1000, ranking) for ballots, ranking in EXAMPLE_1]
WAITING = "These figures are being worked out"


def forget():
    for cache in contests._profile, contests._table:
        cache.cache_clear()


@contextmanager
def as_web_process():
    """It has nothing in its memory, and fails if it reads the ballots."""
    forget()
    with mock.patch.object(BallotSet, "load", side_effect=AssertionError("read the ballots")):
        yield


def test_the_count_leaves_all_that_the_public_pages_show(count_list, make_public, client):
    version = make_public(count_list(LARGE))
    with as_web_process():
        reached = crawl(client, page_of(version, "list", public=True))
    assert not any(WAITING.encode() in response.content for response in reached.values())
    assert "A had a priority of 60000" in text_of(
        reached[page_of(version, "contest", "count", 2, public=True)]
    )


def test_every_round_comes_from_the_worker_as_an_auditor_sees_it(
    count_list, make_public, client, run_jobs, monkeypatch
):
    monkeypatch.setattr(rounds, "MAX_TEMPORARY", 1)
    version = make_public(count_list(LARGE, public_ballots=True))
    lasting = StoredRound.objects.count()
    for number in 1, 2:
        address = page_of(version, "rounds", "count", 2, public=True) + f"?round={number}"
        with as_web_process():
            for _ in range(3):
                assert WAITING in client.get(address).text
        assert len(run_jobs()) == 1
        contest = contests.Contest(version, "count", 2)
        counted = contest.table(number)
        with as_web_process():
            assert table_of(client.get(address))[1][0].startswith(str(number))
            assert contest.table(number) == counted
    assert StoredRound.objects.count() == lasting + 1

    with as_web_process():
        assert (
            "before either was reduced"
            in client.get(page_of(version, "contest", "count", 2, public=True)).text
        )
        download = client.get(page_of(version, "ballots", public=True)).content
    assert download == write_blt(version.election.ballot_set.load())


def test_a_version_with_the_same_count_shares_the_tables(count_list, officer, run_jobs):
    version = count_list(LARGE)
    withdraw(version=version, officer=officer, names=["D"], reason="Left.")
    run_jobs()
    assert StoredRound.objects.count() == 3


@pytest.mark.slow
def test_a_list_from_before_the_tables_were_stored_fills_itself_in(
    page, count_list, make_public, run_jobs
):
    version = make_public(count_list(LARGE))
    StoredRound.objects.all().delete()
    page.goto(page_of(version, "contest", "count", 2, public=True))
    page.get_by_text("A won this count.").wait_for()
    page.get_by_text(WAITING).wait_for()
    assert_accessible(page)
    run_jobs()
    page.get_by_text("A had a priority of 60000").wait_for()
