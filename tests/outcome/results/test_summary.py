"""What a member reads first, and who may read it."""

import csv
import re
from dataclasses import replace
from unittest import mock

import pytest
from django.urls import reverse

from counting import listing
from counting.result import dump_result
from listbuilder.outcome.results import figures, models
from listbuilder.outcome.results.services import withdraw
from listbuilder.vote.ballots.models import BallotSet
from tests.fixtures.lists import EXAMPLE_1, SHORT_OF_DROOP, add_rule, freeze, page_of
from tests.outcome.results.reading import follow, text_of

FOUR_CAMPS = [(60, "A"), (51, "B"), (45, "C"), (44, "D")]
WAITING = "These figures are being worked out"
JARGON = re.compile(r"priorit|hopeful|Droop|quota|\brounds?\b", re.IGNORECASE)


@pytest.fixture
def public(client):
    """Gets a public page, and fails if that reads the ballots."""

    def public(version, *page, **query):
        with mock.patch.object(BallotSet, "load", side_effect=AssertionError("read the ballots")):
            return client.get(page_of(version, *page, public=True), query)

    return public


def test_the_public_page_leads_with_who_is_represented(draft, make_public, public):
    response = public(make_public(draft), "list")
    page = text_of(response)
    assert "Of the 200 voters, 105 (52.5%) have their first choice in these places, and 200" in page
    assert "everybody in the top 2 by more voters than B was: 51 (25.5%)." in page
    assert "takes more than 66 (33.3%)" in page
    assert "D does not have the first place, although 104 of the voters" in page
    assert "is not in the top" not in page
    assert "1 C 45 first choices 2 A 60 first choices" in page
    assert 'viewBox="0 0 200 1"' in response.text
    assert '<rect width="105"' in response.text
    assert "top 3 places C, A, B Of the 200 voters, 156" in text_of(public(draft, "list", top=3))
    assert "The top 2 places" in text_of(public(draft, "list", top="nonsense"))


def test_the_first_pages_have_none_of_the_papers_words(count_list, make_public, public, client):
    version = make_public(count_list([*EXAMPLE_1, (2, "E"), (2, "F")]))
    first = [public(version, "list"), *(public(version, "place", n) for n in range(1, 7))]
    for response in *first, client.get(reverse("results:how")):
        assert not JARGON.search(text_of(response))
    assert JARGON.search(text_of(client.get(page_of(version, "contest", "count", 2, public=True))))
    assert "level for place 5, and the lot decided. The lot also settles any" in text_of(first[0])
    assert "decided by lot" not in text_of(public(version, "ties"))


def test_it_is_said_plainly_when_the_passed_over_have_more_than_a_quota(
    count_list, make_public, public
):
    version = make_public(count_list(SHORT_OF_DROOP))
    for top in 1, 2:
        page = text_of(public(version, "list", top=top))
        assert "B is not in the top 2, although 36 of the voters preferred B to everybody" in page
        assert "That is more than the 33 that one such place takes." in page


def test_the_certificate_says_what_it_required(draft, make_public, public):
    page = text_of(public(make_public(draft), "certificate"))
    assert "60 ballots rank A above everybody else. Those voters are owed 1 of the top 3" in page
    assert "“top-down by parts” gives this list too" in page


def test_a_top_of_which_nothing_was_required_is_named(count_list, make_public, public):
    page = text_of(public(make_public(count_list(FOUR_CAMPS)), "list"))
    assert "This list is proportional" in page
    assert "although" not in page
    assert "Of the top 2 this required nothing" in page


def test_a_certificate_that_required_nothing_says_so(count_list, make_public, public):
    version = make_public(count_list(FOUR_CAMPS, places=2))
    for name in "list", "certificate", "declaration":
        page = text_of(public(version, name))
        assert "The certificate required nothing of this list" in page
        assert "is proportional" not in page


@pytest.mark.parametrize(("guard", "counted"), [(False, ""), (True, "Counted in place 3. ")])
def test_whoever_missed_the_list_is_told_how(
    count_list, make_public, public, client, guard, counted
):
    page = public(make_public(count_list(FOUR_CAMPS, places=2, guard=guard)), "list")
    ends = "The list ends at place 2."
    assert f"list C {counted}{ends} Came next for place 2. 45 first choices D" in text_of(page)
    assert f"{ends} 44 first choices" in text_of(page)
    assert "C came next" in text_of(follow(client, page, "Came next for place 2."))
    assert "Exclusion of D" in text_of(follow(client, page, "D"))


def test_of_few_ballots_the_unplaced_stand_by_name_and_without_figures(
    count_list, make_public, public
):
    page = text_of(
        public(make_public(count_list([(9, "A"), (2, "B"), (5, "C")], places=1)), "list")
    )
    assert "Not on the list B The list ends at place 1. C The list ends at place 1." in page
    assert "5 first choices" not in page


@pytest.mark.parametrize("ballots", [19, 20])
def test_the_figures_of_fewer_than_20_ballots_are_for_auditors(
    count_list, make_public, public, officer_client, auditor_client, ballots
):
    version = make_public(count_list([(ballots - 6, "AB"), (6, "BA")]))
    told = ballots == 20
    for page, figure in [
        (("list",), "6 first choices"),
        (("list",), "Who is represented"),
        (("place", 1), "6 preferred B"),
        (("export", "csv"), "First choices"),
        (("export", "json"), "first_choice"),
    ]:
        assert (figure in text_of(public(version, *page))) == told
        assert (figure in text_of(officer_client.get(page_of(version, *page)))) == told
        if page[0] != "export":
            assert figure in text_of(auditor_client.get(page_of(version, *page)))
    group = f"{ballots - 6} ballots rank A"
    assert group not in text_of(public(version, "certificate"))
    assert group in text_of(auditor_client.get(page_of(version, "certificate")))


def test_exports_gain_first_choices_after_their_released_columns(draft, make_public, public):
    type(draft.election).objects.update(advisory=True)
    header, first, *_ = csv.reader(public(make_public(draft), "export", "csv").text.splitlines())
    assert (header[-2:], first) == (
        ["Note", "First choices"],
        ["1", "C", "1", "", "Advisory vote", "45"],
    )
    data = public(draft, "export", "json").json()
    assert data["first_choices"] == {"A": 60, "B": 51, "C": 45, "D": 44}
    assert list(data["representation"][1].values()) == [2, 105, 200, "B", 51]
    assert list(data["places"][0]) == ["place", "name", "counted", "reasons"]


def test_the_ballots_of_somebody_who_left_go_on(draft, officer, make_public, run_jobs, public):
    version = withdraw(version=draft, officer=officer, names=["D"], reason="Left.")
    run_jobs()
    version.refresh_from_db()
    page = text_of(public(make_public(version), "list"))
    assert "1 C 89 first choices" in page
    assert "no longer in the running is skipped" in page


def test_the_worker_explains_a_list_that_was_counted_without_figures(
    draft, make_public, public, run_jobs
):
    version, fingerprint = make_public(draft), draft.fingerprint
    pages = [("list",), ("certificate",), ("place", 3)]
    today = [text_of(public(version, *page)) for page in pages]
    models.VersionFiles.objects.update(record=dump_result(replace(version.result, figures=None)))
    models.StoredFigures.objects.all().delete()
    models._load_result.cache_clear()
    assert all(WAITING in public(version, *page).text for page in pages)
    assert public(version, "export", "json").json()["order"] == list("CABD")
    figures.ask_for_older_lists()
    assert len(run_jobs()) == 1
    assert [text_of(public(version, *page)) for page in pages] == today
    figures.ask_for_older_lists()
    assert not run_jobs()
    assert public(version, "export", "json").json()["fingerprint"] == fingerprint


def test_a_dear_margin_waits_for_a_reader(count_list, make_public, public, run_jobs, monkeypatch):
    monkeypatch.setattr(figures, "MARGIN_WORK_IN_COUNT", 0)
    version = make_public(count_list())
    for _ in range(2):
        page = text_of(public(version, "place", 3))
        assert "149 preferred D" in page
        assert WAITING in page
    assert len(run_jobs()) == 1
    assert "B was ahead by 1.33" in text_of(public(version, "place", 3))


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({}, "Ada 60 first choices Cleo 40 first choices Ben 0 first choices Dev"),
        ({"voters1": 81}, "Ada 81 first choices Ben Up from 3"),
        ({"voters1": 80}, "Ben Up from 3 By lot"),
        ({"voters3": 200, "choice3_2": "Dev", "choice3_3": "Dev"}, "Dev Up from 4 200 first"),
        ({"voters1": 1000}, "from 0 to 999 ballots"),
        ({"choice1_1": "Eve"}, "from 0 to 999 ballots"),
        ({"voters1": 0, "voters2": ""}, "Give a group some ballots"),
    ],
)
def test_the_small_election_is_counted_without_the_engine(client, db, monkeypatch, changes, told):
    monkeypatch.setattr(listing, "Engine", None)
    story = client.get(reverse("results:how")).context["form"].data
    assert told in text_of(client.get(reverse("results:how"), story | changes))


def test_the_demos_example_1_shows_its_ballots_and_names_the_tables(draft, as_demo, client):
    as_demo()
    page = client.get(draft.get_absolute_url())
    assert "60 A D C B 51 B C D A 45 C A D B 44 D C A B" in text_of(page)
    table = follow(client, page, "Table 2 of the paper: the rounds for place 2")
    assert "This is Table 2 of Hyman’s paper." in text_of(table)


def test_other_ballots_in_the_demo_are_not_called_the_papers(count_list, as_demo, client):
    version = count_list([*EXAMPLE_1[:3], (44, "DCBA")])
    as_demo()
    assert "Hyman" not in client.get(version.get_absolute_url()).text


def test_ties_are_not_called_other_ties_where_none_was_named(
    uploaded, officer, count_list, make_public, public
):
    freeze(uploaded, [(60, "A"), (30, "B"), (5, "CB"), (5, "DB")])
    add_rule(uploaded, officer, ["B", "D"], alternate=True)
    page = text_of(public(make_public(count_list(places=2)), "list"))
    assert "The lot settled some ties during the count" in page
    assert "other ties" not in page


def test_the_list_says_by_lot_wherever_the_places_page_does(count_list, make_public, public):
    """A and C are level for place 2, and whoever the lot reduces first loses a round later."""
    version = make_public(
        count_list([(9, "AB"), (15, "BA"), (9, "C"), (3, "CB")], lot=("A", "B", "C"))
    )
    assert version.result.decided_by_lot == []
    assert "They were exactly level" in text_of(public(version, "place", 2))
    page = text_of(public(version, "list"))
    assert "2 A By lot" in page
    assert "The last two were level for place 2, and the lot decided." in page
