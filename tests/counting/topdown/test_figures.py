"""Who is represented, what the certificate required, and where the lot decided."""

import gzip
import json
from dataclasses import replace
from itertools import permutations

import pytest

from counting import count
from counting.balance.file import from_data
from counting.droop import certify, solid_coalitions
from counting.listing import add_figures
from counting.result import dump_result, load_result
from tests.counting.topdown.profiles import EXAMPLE_1, ballots, random_ballots

pytestmark = pytest.mark.usefixtures("compiled_engine")

# R rejects E, B leaves, and somebody who is not on the ballot has place 2.
MIXED = ballots("9 ABCDR, 8 BDACRE, 7 CADBR, 2 EDA, 3 B, 1 R")
RULES = {"reopen": "R", "left": ["B"], "fixed": {"Leader": 2}}


def literally(profile, listed, lot):
    for n in range(1, len(listed) + 1):
        top = set(listed[:n])
        above = {
            c: sum(w for w, r in profile if c in r and top.isdisjoint(r[: r.index(c) + 1]))
            for c in lot
        }
        most = max(lot, key=above.get)
        yield (
            n,
            sum(w for w, r in profile if r[0] in top),
            sum(w for w, r in profile if top.intersection(r[:3])),
            most if above[most] else None,
            above[most],
        )


def test_example_1():
    data = count(EXAMPLE_1).as_json()
    assert data["first_choices"] == {"A": 60, "B": 51, "C": 45, "D": 44}
    assert data["representation"][1] == {
        "places": 2,
        "first_choice": 105,
        "first_three": 200,
        "passed_over": "B",
        "passed_over_ballots": 51,
    }
    assert list(data["representation"][3].values()) == [4, 200, 200, None, 0]
    assert [(r["places"], r["owed"], "".join(r["candidates"])) for r in data["required"]] == [
        (1, 1, "ACD"),
        (2, 2, "ACD"),
        (3, 1, "A"),
        (3, 1, "B"),
    ]


def test_representation_equals_the_literal_version():
    for seed in range(200):
        each = random_ballots(seed)
        result = count(each, seed % 4 or None, guard=seed % 2, seed=str(seed))
        profile = each.read().profile
        assert list(result.representation) == list(literally(profile, result.listed, result.lot))
        assert result.figures.first_choices == tuple(
            sum(w for w, r in profile if r[0] == c) for c in range(len(each.candidates))
        )


def test_it_is_of_the_final_list_on_the_ballots_of_its_certificate():
    result = count(MIXED, balance=from_data(RULES))
    assert result.order == ["A", "Leader", "C", "D"]
    read = MIXED.withdraw("RBE").read()
    assert list(result.representation) == list(literally(read.profile, result.listed, (0, 2, 3)))
    assert result.as_json()["first_choices"] == {"A": 9, "C": 7, "D": 10}
    assert [result.figures.quota(n) * 6 for n in (1, 2, 3)] == [78, 78, 52]


def test_somebody_passed_over_by_more_than_a_quota_is_found():
    assert not count(ballots("3 AB, 2 BA")).figures.over_quota()
    result = count(ballots("35 AC, 34 BC, 31 CB"), 1)
    assert result.order == ["B"]
    assert [(r.passed_over, r.passed_over_ballots) for r in result.figures.over_quota()] == [
        (2, 66)
    ]


def test_the_requirements_admit_just_the_lists_that_the_certificate_does():
    needs_none = 0
    for seed in range(60):
        each = random_ballots(seed, most=5)
        result = count(each, seed % 4 or None)
        required, size = result.figures.required, len(result.lot)
        coalitions = solid_coalitions(each.read().profile, size)
        orders = list(permutations(range(size), len(result.listed)))
        passing = [order for order in orders if certify(order, coalitions, result.valid).holds]
        assert passing == [
            order
            for order in orders
            if all(len({*order[:n]} & {*c.candidates}) >= owed for n, owed, c in required)
        ]
        assert (passing == orders) == (not required)
        needs_none += not required
    assert 0 < needs_none < 60


def test_the_places_whose_last_round_the_lot_decided():
    level = ballots("5 A, 2 B, 2 C, 1 D")
    assert count(level).as_json()["decided_by_lot"] == [2]
    assert count(level, balance=from_data({"fixed": {"Leader": 1}})).decided_by_lot == [3]
    assert count(level, balance=from_data({"fixed": {"B": 1}})).decided_by_lot == []
    rules = {"tags": {"t": ["B", "C"]}, "rule": [{"tag": "t", "places": [1]}]}
    assert count(level, balance=from_data(rules)).decided_by_lot == [1]


@pytest.mark.parametrize(
    "options",
    [
        {"places": 2, "withdraw": "C"},
        {"guard": True},
        {"balance": from_data(RULES)},
        {"balance": from_data(RULES | {"on_leaving": "recount"})},
    ],
)
def test_a_result_that_was_stored_without_figures_opens_and_can_get_them(options):
    result = count(MIXED, **options)
    record = json.loads(gzip.decompress(dump_result(result)))
    del record["figures"]
    old = load_result(gzip.compress(json.dumps(record).encode()))
    assert old == replace(result, figures=None)
    assert old.as_json()["order"] == result.order
    assert add_figures(old, MIXED) == result
