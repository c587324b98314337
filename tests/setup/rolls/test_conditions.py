import pytest
from django.urls import reverse
from pytest_django.asserts import assertContains

from listbuilder.setup.rolls.conditions import Condition
from listbuilder.setup.rolls.models import Eligibility, RollEntry
from listbuilder.setup.rolls.services.drawing import latest_roll, roll_problem, selection_of
from tests.fixtures.people import client_of
from tests.fixtures.votes import first_officer


@pytest.fixture
def election(setup_vote):
    return setup_vote


def members(*cells):
    rows = (f'{n},Member {n},"{cell}"' for n, cell in enumerate(cells, 1))
    return "\n".join(["Member number,Name,Note", *rows, ""])


@pytest.fixture
def choose(election, run_jobs):
    def choose(test, value, **more):
        row = {"column": "other:Note", "test": test, "value": value, **more}
        page = client_of(first_officer(election)).post(
            reverse("rolls:choose", args=[election.pk]),
            {f"if1_{name}": part for name, part in row.items()},
            follow=True,
        )
        run_jobs()
        return page

    return choose


def roll(election):
    return "".join(sorted(RollEntry.objects.of(election).values_list("number", flat=True)))


def test_contains_finds_whole_tags_and_except_turns_it_round(election, import_members, choose):
    import_members(members("youth, Paid", "unpaid", "paid late,youth", "", "x;paid"))
    choose("contains", "paid")
    assert roll(election) == "15"
    choose("contains", "paid, unpaid", mode="except")
    assert str(selection_of(election)) == "Except where Note contains “paid, unpaid”"
    assert roll(election) == "34"
    assertContains(choose("contains", "you"), "No member’s cell fits")


def test_dates_are_compared_as_offices_write_them(election, import_members, choose):
    cells = (
        "2027-03-31",
        "30.03.2027",
        "1 April 2027",
        "25/12/2026",
        "04/05/2027 00:00",
        "46477",
        "",
    )
    import_members(members(*cells))
    for test, expected in ("on_or_after", "1356"), ("after", "35"), ("before", "24"):
        choose(test, "31 March 2027")
        assert roll(election) == expected


@pytest.mark.parametrize(
    ("cell", "question", "admitting", "refusing"),
    [
        ("02/11/2027", "order", "day-first", "month-first"),
        ("31.12.49", "century", "future", "past"),
        ("lifetime", "unreadable", "fits", "fails"),
    ],
)
def test_a_doubtful_date_is_asked_about(
    election, import_members, choose, cell, question, admitting, refusing
):
    import_members(members("2030-01-01", cell))
    assertContains(choose("after", "2027-06-01"), f"holds “{cell}”")
    assert latest_roll(election) is None
    for answer, expected in (admitting, "12"), (refusing, "1"):
        choose("after", "2027-06-01", **{question: answer})
        assert roll(election) == expected


def test_a_later_import_that_raises_a_doubt_stops_the_opening(election, import_members, choose):
    import_members(members("2030-01-01"))
    assertContains(choose("after", "01/06/2027"), "Enter a date like")
    choose("after", "2027-06-01")
    import_members(members("02/11/2027"))
    assert "can be read in two ways" in latest_roll(election).job.failure_text
    assert "could not be drawn up" in roll_problem(election)


def test_a_tag_that_the_import_cut_is_not_trusted():
    cut, condition = "x" * 195 + ",paid", Condition("other:Tags", "contains", "paid")
    assert not condition.fits(cut)
    assert list(condition.open_questions([cut])) == ["unreadable"]


def test_the_first_releases_conditions_load():
    stored = {"version": 1, "regions": ["North"], "joined_by": None, "columns": {"Paid": ["yes"]}}
    assert Eligibility.load(stored) == Eligibility(["North"], None, {"Paid": ["yes"]})
