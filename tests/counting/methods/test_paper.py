"""What the paper states about each method."""

import pytest

from counting.droop import certify
from counting.methods import METHODS, replay, run
from counting.methods.coalitions import compliant_sets
from counting.methods.comparison import Incoherence, Unseating, examine
from tests.counting.methods.contests import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, contest_of, counted


def rows(name, contest, number):
    """A count's table, as in "60 51 45 44 elect A"."""
    method = METHODS[name]
    order = run(method, contest).order if method.makes_list else ()
    table, _ = replay(method, contest, order, number, range(100))
    return [
        " ".join(
            [table.text(line, heading) for heading in table.headings]
            + [
                f"{verb} {''.join(contest.named(c for c, _ in who))}{' by lot' * by_lot}"
                for verb, who, by_lot in line.actions
            ]
        )
        for line in table.lines
    ]


@pytest.mark.parametrize(
    ("name", "ballots", "order"),
    [
        ("irv", EXAMPLE_1, "C"),
        ("bottom-up", EXAMPLE_1, "ADBC"),
        ("bottom-up", EXAMPLE_2, "ADBCE"),
        ("bottom-up", EXAMPLE_3, "ADBCE"),
        ("rosenstiel", EXAMPLE_1, "ADBC"),
        ("otten", EXAMPLE_2, "CADBE"),
        ("refinement", EXAMPLE_1, "ACBD"),
        ("top-down-prose", EXAMPLE_1, "CABD"),
        ("top-down", EXAMPLE_1, "CABD"),
    ],
)
def test_lists(name, ballots, order):
    assert counted(name, contest_of(ballots)) == order


@pytest.mark.parametrize("name", ["stv", "quota-phragmen"])
@pytest.mark.parametrize(
    ("ballots", "seats", "elected"),
    [(EXAMPLE_1, 1, "C"), (EXAMPLE_1, 3, "ABD"), (EXAMPLE_3, 3, "ABC")],
)
def test_sets(name, ballots, seats, elected):
    assert sorted(counted(name, contest_of(ballots), seats)) == list(elected)


def test_tables_a1_to_a3():
    contest = contest_of(EXAMPLE_1)
    assert rows("bottom-up", contest, 4) == [
        "60 51 45 44 elect A",
        "E 51 45 52 elect D",
        "E 51 49.67 E elect B place C",
    ]
    assert rows("bottom-up", contest, 3) == ["105 51 44 elect A", "E 51 74.5 elect D place B"]
    assert rows("bottom-up", contest, 2) == ["105 95 elect A place D"]


def test_instant_runoff_has_the_figures_of_table_1():
    assert rows("irv", contest_of(EXAMPLE_1), 1) == [
        "60 51 45 44 exclude D",
        "60 51 89 X exclude B",
        "60 X 140 X exclude A elect C",
    ]


def test_stv_cuts_transfer_values_to_five_decimals_and_accounts_for_the_rest():
    # The quota is 5, so A's seven papers move on at 2/7, cut to 0.28571.
    assert rows("stv", contest_of("7 AB, 2 B, 4 C"), 2) == [
        "7 2 4 5 0 elect A transfer A",
        "5 3.99997 4 5 0.00003 exclude B elect C",
    ]


def test_stv_settles_a_tie_by_the_latest_stage_that_differed_before_the_lot():
    assert rows("stv", contest_of("5 A, 3 B, 4 C, 1 DB"), 1)[1] == "5 4 4 X 7 0 exclude B"


def test_quota_phragmen_lowers_the_quota_as_ballots_run_out():
    assert rows("quota-phragmen", contest_of("10 A, 3 B, 2 C, 1 D"), 2) == [
        "10 3 2 1 5.33 elect A",
        "E 3 2 1 3 exclude D",
        "10 3 2 X 5 elect A",
        "E 3 2 X 2.5 elect B",
    ]


def test_the_certificate_rejects_ottens_top_three():
    contest = contest_of(EXAMPLE_2)
    finding = examine(METHODS["otten"], contest)
    (shortfall,) = finding.outcomes[0].droop.shortfalls
    assert finding.short_at == [3]
    assert contest.named(shortfall.coalition.candidates) == ["B", "E"]
    assert shortfall.coalition.ballots == 51


def test_a_set_is_certified_for_its_own_size_alone():
    contest = contest_of(EXAMPLE_1)
    outcome = run(METHODS["stv"], contest, 3)
    assert outcome.droop.holds
    assert not certify(outcome.order, contest.coalitions, contest.valid).holds


def test_stv_can_fail_its_certificate_since_its_quota_is_rounded_up():
    outcome = run(METHODS["stv"], contest_of("9 AB, 4 C"), 2)
    assert not outcome.droop.holds
    assert [(gap.owed, gap.has) for gap in outcome.droop.shortfalls[0].gaps] == [(2, 1)]


@pytest.mark.parametrize("name", ["stv", "quota-phragmen"])
def test_alabama_paradox(name):
    finding = examine(METHODS[name], contest_of(EXAMPLE_1))
    assert finding.unseatings == [Unseating(seats=2, unseated=(2,))]
    assert not finding.incoherences


@pytest.mark.parametrize("name", ["stv", "quota-phragmen"])
def test_new_state_paradox(name):
    finding = examine(METHODS[name], contest_of(EXAMPLE_3))
    assert Incoherence(3, (0, 1, 2, 3), (0, 1, 2), (0, 1, 3)) in finding.incoherences


def test_section_two_sets():
    contest = contest_of(EXAMPLE_1)
    found = [["".join(contest.named(s)) for s in compliant_sets(contest, n)] for n in (1, 2, 3)]
    assert found == [["A", "C", "D"], ["AC", "AD", "CD"], ["ABC", "ABD"]]
