"""counting.count: its options, the lot, and what it refuses."""

from hashlib import sha256
from pathlib import Path

import pytest

from counting import Ballots, CountingError, count
from counting.result import dump_result, load_result
from counting.rounds import round_table
from tests.counting.topdown.profiles import COUNTEREXAMPLE, EXAMPLE_1, ballots, random_ballots

LEVEL = [(1, ["Zubin"]), (1, ["de Lorne"]), (1, ["Ewart"])]


def test_the_default_lot_is_the_candidates_own_order():
    names = ["Zubin", "Ewart", "de Lorne"]
    assert count(Ballots.from_pairs(LEVEL, names)).order == names


def test_without_a_list_of_candidates_the_lot_is_by_case_folded_name():
    assert count(LEVEL).order == ["de Lorne", "Ewart", "Zubin"]


def test_a_seed_draws_the_lot_as_the_docs_say():
    names = [name for _, (name,) in LEVEL]
    drawn = sorted(names, key=lambda name: sha256(f"1848\n{name}".encode()).hexdigest())
    assert count(LEVEL, seed="1848").order == drawn != count(LEVEL).order


def test_a_lot_order_can_be_given():
    lot = ["Zubin", "de Lorne", "Ewart"]
    assert count(LEVEL, lot=lot).order == lot
    assert count(LEVEL, lot=lot, withdraw=["Zubin"]).order == lot[1:]


def test_every_tie_that_chose_the_lowest_is_reported():
    assert count(ballots("3 A, 1 B, 1 C, 1 D"), places=1).as_json()["ties"] == [
        {
            "place": 1,
            "tied": ["B", "C", "D"],
            "rounds": [
                {"round": 1, "candidate": "D", "action": "exclude"},
                {"round": 2, "candidate": "C", "action": "exclude"},
            ],
        }
    ]
    assert not count(ballots("3 AB, 3 BA, 1 CA"), places=1).ties


def test_grouped_ties_hold_every_tied_round_once():
    for seed in range(60):
        for each in count(random_ballots(seed, "ones")).counts:
            tied = [n for n, decision in enumerate(each.decisions, 1) if decision.tie]
            assert [n for tie in each.ties() for n in tie.rounds] == tied


def test_a_withdrawn_candidate_is_struck_but_still_named():
    result = count(EXAMPLE_1, withdraw=["C"])
    assert result.order == count(ballots("105 ADB, 51 BDA, 44 DAB")).order
    assert result.candidates == ("A", "B", "C", "D")


@pytest.mark.parametrize("typed", ["o’néill", "O'Ne\u0301ill", " O'NÉILL "])
def test_a_name_to_withdraw_may_be_spelled_as_another_keyboard_does(typed):
    assert count([(1, ["O'Néill", "Ewart"])], withdraw=[typed]).order == ["Ewart"]


@pytest.mark.parametrize("path", ["ballots.blt", Path("ballots.blt")])
def test_a_path_in_place_of_ballots_is_told_how_to_read_them(path):
    with pytest.raises(CountingError, match="use `read_ballots`"):
        count(path)


def test_a_candidate_whom_nobody_ranked_gets_a_place():
    assert count(Ballots.from_pairs([(1, "B")], "ABC")).order == ["B", "A", "C"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"places": 0}, "at least one place"),
        ({"withdraw": ["Q"]}, "No candidate is called “Q”"),
        ({"withdraw": list("ABCD")}, "No candidate is standing"),
        ({"lot": list("ABC")}, "every standing candidate once"),
        ({"lot": list("ABCD"), "seed": "1"}, "not both"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(CountingError, match=message):
        count(EXAMPLE_1, **options)


def test_blank_ballots_alone_make_no_list():
    with pytest.raises(CountingError, match="nothing to count"):
        count(Ballots.from_pairs([(3, [])], "AB"))


def test_a_round_that_was_not_held_is_refused():
    result = count(EXAMPLE_1)
    with pytest.raises(CountingError, match="no round 4"):
        round_table(EXAMPLE_1.read().profile, result.lot, result.counts[0], 4)


@pytest.mark.parametrize("guard", [False, True])
def test_a_stored_result_comes_back_whole(guard):
    for each in (COUNTEREXAMPLE, LEVEL):
        result = count(each, guard=guard)
        assert load_result(dump_result(result)) == result
