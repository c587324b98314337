"""What the list's page and a place's page say."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from counting import Ballots
from listbuilder.outcome.results.services import withdraw
from listbuilder.setup.balance.services import fix_place
from listbuilder.setup.candidates.models import Photo
from tests.fixtures.lists import (
    EXAMPLE_1,
    SECRET_TAG,
    SHORT_OF_DROOP,
    TWO_CAMPS,
    freeze,
    page_of,
    settle,
)
from tests.outcome.results.reading import follow, table_of, text_of


@pytest.fixture
def read(auditor_client):
    return lambda version, *page: text_of(auditor_client.get(page_of(version, *page)))


def test_a_place_says_who_came_next_and_by_how_much(draft, read):
    first, second, third, last = (read(draft, "place", place) for place in range(1, 5))
    assert "140 of the voters preferred C, and 60 preferred A. C was ahead by 80." in first
    assert "who preferred C to A: B 51 C 45 D 44" in first
    assert "The count gave this place to A." in second
    assert "B came next" in second
    assert (
        "came to 60 for A and 51 for B. A was ahead by 9." in second
    )  # not the last round's 37.38
    assert "51 of the voters preferred B, and 149 preferred D. But a ballot weighs less" in third
    assert "came to 51 for B and 49.67 for D. B was ahead by 1.33. " in third
    assert "B 51 + 0 D 44 + 105" in third
    assert "D was the only candidate left" in last


def test_the_papers_figures_are_one_click_further(draft, read):
    page = read(draft, "contest", "count", 2)
    assert "A had a priority of 60 and B had 37.38" in page
    assert "B Round 4 D Round 2" in page
    assert "B 37.38 after being reduced" in page
    assert "before either was reduced, A had 60 and B had 51." in page


def test_priorities_that_round_alike_are_not_called_level(count_list, read):
    # For place 2, B has 1 / (1 + 1/1001), which is just short of C's 1.
    version = count_list([(1000, "A"), (1, "AB"), (1, "C")])
    assert "C was ahead by less than a hundredth" in read(version, "place", 2)
    page = read(version, "contest", "count", 2)
    assert "C had a priority of 1 and B had 1" in page
    assert "differ only beyond the second decimal" in page


def test_the_lot_is_named_where_it_decided(count_list, read, auditor_client):
    version = count_list([(5, "A"), (5, "B"), (1, "C")], lot=("C", "B", "A"))
    assert "1 B By lot 5 first choices 2 A 5 first choices 3 C" in read(version, "list")
    assert "the lot gave this place to B" in read(version, "place", 1)
    assert "exactly level, and the lot favoured B" in read(version, "place", 1)
    ties = auditor_client.get(page_of(version, "ties"))
    assert table_of(ties)[1:] == [["Place 1", "Round 2", "A, B", "Exclude A"]]


def test_many_ties_are_paged_and_filtered(count_list, auditor_client):
    version = count_list(Ballots.from_pairs([(1, ["0"])], map(str, range(14))))
    address = page_of(version, "ties")
    assert "90 rounds decided by lot" in auditor_client.get(address).text
    assert len(table_of(auditor_client.get(address, {"page": 2}))) == 1 + 40
    assert len(table_of(auditor_client.get(address, {"place": 12}))) == 1 + 2


def test_only_the_certificate_calls_a_list_proportional(count_list, read):
    short, guarded = count_list(SHORT_OF_DROOP), count_list(guard=True)
    for page in "list", "certificate", "declaration":
        assert "is proportional" not in read(short, page)
        assert "This list is proportional" in read(guarded, page)
    assert "36 ballots rank B above everybody else. Those voters are owed 1 of the top 2, and " in (
        read(short, "list")
    )


def test_the_guard_names_the_coalition_for_both_whom_it_moved(count_list, read):
    version = count_list(SHORT_OF_DROOP, guard=True)
    for place, name, won in [(2, "B", 3), (3, "C", 2)]:
        page = read(version, "place", place)
        assert f"The guard moved {name} from place {won} to place {place}" in page
        assert "36 ballots rank B above everybody else" in page
    assert "As counted Final list 1 A 2 C 3 B 4 D 1 A 2 B 3 C 4 D" in read(version, "list")


def test_somebody_whom_the_guard_moved_off_the_list_is_told(count_list, read):
    page = read(count_list(SHORT_OF_DROOP, guard=True, places=2), "list")
    assert "Not on the list C Counted in place 2. The guard made room" in page


def test_a_recounted_place_names_its_rule_and_shows_its_rounds(count_balanced, auditor_client):
    version = count_balanced()
    page = auditor_client.get(page_of(version, "place", 2))
    assert "This place was counted again" in text_of(page)
    assert "Moe was next on the counted list" in text_of(page)
    assert f"with and without the tag “{SECRET_TAG}” take turns" in text_of(page)
    page = follow(auditor_client, page, "The count in detail, for auditors")
    rounds = follow(auditor_client, page, f"Show the {page.context['contest'].rounds} rounds")
    assert table_of(rounds)[-1][-1].endswith("Wil is elected.")


def test_every_move_has_a_reason(count_balanced, auditor_client):
    listed = auditor_client.get(page_of(count_balanced(), "list")).context["listed"]
    moved = [entry for entry in listed if entry.rise]
    assert moved
    assert all(SECRET_TAG in entry.reasons[0] for entry in moved)


def test_a_fixed_name_need_not_be_on_the_ballot(uploaded, officer, count_list, read):
    freeze(uploaded, EXAMPLE_1)
    fix_place(election=uploaded, officer=officer, name="The Leader", place=1)
    version = count_list()
    assert "The rules fixed this place for The Leader" in read(version, "place", 1)
    assert "2 C Down from 1 45 first choices The Leader has a fixed place." in read(version, "list")


def test_the_public_list_has_photos(draft, make_public, client):
    photo = Photo.objects.create(election=draft.election, data=b"")
    draft.election.candidates.filter(name="C").update(photo=photo)
    for page in ("list",), ("place", 1):
        assert str(photo.pk) in client.get(page_of(make_public(draft), *page, public=True)).text


def test_an_empty_list_makes_no_claim(uploaded, officer, count_list, read):
    freeze(uploaded, [(9, ["RON", "A"]), (1, ["A", "B"])])
    settle(uploaded, officer, reopen="RON")
    page = read(count_list(), "list")
    assert "this list is empty" in page
    assert "A Rejected: 9 of 10 ballots" in page
    assert "proportional" not in page


def test_the_count_can_be_searched_by_candidate_and_place(draft, auditor_client):
    def search(**query):
        return [row[:3] for row in table_of(auditor_client.get(page_of(draft, "search"), query))]

    assert search(candidate=1)[1:] == [
        ["Place 1", "C", "Round 2"],
        ["Place 2", "A", "Round 4"],
        ["Place 3", "B", "Won"],
    ]
    assert search(candidate=1, place=2)[1:] == [["Place 2", "A", "Round 4"]]


def test_names_stay_text(count_list, auditor_client):
    version = count_list([(2, ["<i>Ada", "<i>Bo"]), (2, ["<i>Bo"]), (1, ["<i>Cy"])])
    for page in [("list",), ("place", 1), ("rounds", "count", 2), ("ties",), ("declaration",)]:
        markup = auditor_client.get(page_of(version, *page)).text
        assert "&lt;i&gt;Ada" in markup
        assert "<i>" not in markup
        assert "&amp;lt;" not in markup


def test_queries_do_not_grow_with_places_or_versions(count_list, officer_client):
    def queries(version):
        officer_client.get(page_of(version, "list"))
        with CaptureQueriesContext(connection) as captured:
            officer_client.get(page_of(version, "list"))
        return len(captured)

    few = queries(count_list(TWO_CAMPS, places=1))
    count_list(places=2)
    assert queries(count_list()) == few


def test_a_place_gives_no_first_choices_that_its_own_picture_contradicts(
    draft, officer, officer_client, run_jobs
):
    assert "was the first choice of 45" in officer_client.get(page_of(draft, "place", 1)).text

    version = withdraw(version=draft, officer=officer, names=["D"], reason="Moved away")
    run_jobs()

    page = officer_client.get(page_of(version, "place", 1)).text
    assert "came next" in page
    assert "was the first choice of" not in page
