"""The engine takes the reference count's decisions, also where floats would not."""

import random
import subprocess
import sys
from fractions import Fraction
from itertools import permutations

import pytest

from counting import Ballots, count
from counting.engine import Engine
from counting.limits import MAX_BALLOTS, MAX_CANDIDATES
from counting.reference import ReferenceCount
from counting.rounds import round_table
from tests.counting.topdown.profiles import (
    WEIGHTS,
    ballots,
    near_twins,
    random_ballots,
    random_pairs,
)

pytestmark = pytest.mark.usefixtures("compiled_engine")


def assert_same_decisions(ballots, compiled=True):
    reference = count(ballots, reference=True)
    # The engine must not rely on the ballots being sorted.
    engine = Engine(ballots.read().profile[::-1], reference.lot, compiled)
    for expected in reference.counts:
        assert engine.count_place(expected.elected, expected.hopefuls) == expected


@pytest.mark.parametrize("weights", WEIGHTS)
def test_random_profiles(weights):
    for seed in range(300):
        assert_same_decisions(random_ballots(seed, weights, most=6))


def test_larger_random_profiles():
    for rng in map(random.Random, range(5)):
        pairs = random_pairs(rng, "ABCDEFGHIJ", "few", lines=200)
        assert_same_decisions(Ballots.from_pairs(pairs))


def test_uncompiled():
    for seed in range(150):
        assert_same_decisions(random_ballots(seed), compiled=False)


@pytest.mark.parametrize("weights", WEIGHTS)
def test_symmetric_profiles_in_which_nearly_everything_ties(weights):
    for rng in map(random.Random, range(30)):
        pairs = [
            (WEIGHTS[weights](rng), ["ABCDEF"[(c + shift) % 6] for c in ranking])
            for _, ranking in random_pairs(rng, range(6), lines=2)
            for shift in range(0, 6, rng.choice([1, 2, 3]))
        ]
        assert_same_decisions(Ballots.from_pairs(pairs))


def test_any_elected_and_hopefuls_with_the_rest_struck_and_far_more_than_64_candidates():
    for rng in map(random.Random, range(4)):
        lot = rng.sample(range(MAX_CANDIDATES), 85)
        profile = [(w, tuple(ranking)) for w, ranking in random_pairs(rng, lot, "few", lines=8)]
        *elected, a, b = rng.sample(lot, 72)
        expected = ReferenceCount(profile, lot).count_place(elected, {a, b})
        assert Engine(profile, lot).count_place(elected, {a, b}) == expected


def test_ties_among_more_than_64_candidates():
    names = [f"C{number:03}" for number in range(130)]
    result = count([(1, [name]) for name in names], places=2)
    assert result.order == names[:2]
    assert [(tie.tied, len(tie.rounds)) for tie in result.ties] == [
        (tuple(range(130)), 129),
        (tuple(range(1, 130)), 128),
    ]


@pytest.mark.parametrize("lot", ["ABCD", "ABDC"])
def test_priorities_closer_than_a_float_can_tell(lot):
    a = 2 * 10**14
    assert float(Fraction(a, 2)) == float(Fraction(a * a - 1, 2 * a))  # C's and D's for place 3
    result = count(Ballots.from_pairs([(a, "AC"), (a - 1, "BD"), (2, "B")], lot))
    assert result.order == ["B", "A", "C", "D"]
    assert not result.counts[2].decisions[-1].tie


def test_near_twins():
    for seed in range(120):
        assert_same_decisions(near_twins(seed))


@pytest.mark.parametrize("lot", ["ABabPQ", "ABabQP"])
def test_elected_whom_floats_promote_in_the_wrong_order(lot):
    # b is promoted before a by a margin of 1e-28, so P's ballot carries more load than Q's.
    giant = 10**14
    near = ballots(f"{giant} A, {giant + 1} B, 1 Aa, 1 Bb, 1 a, 1 b, 1 abP, 1 bQ", lot)
    engine = Engine(near.read().profile, range(6))
    for elected in permutations(range(4)):
        counted = engine.count_place(elected, {4, 5})
        assert (lot[counted.winner], list(counted.ties())) == ("Q", [])


def test_weights_up_to_the_limit():
    half = MAX_BALLOTS // 2
    assert count([(half - 1, "AC"), (half, "BC"), (1, "C")]).order == ["B", "A", "C"]
    assert_same_decisions(Ballots.from_pairs([(half - 1, "ACB"), (half, "BCA"), (1, "CA")]))


def test_an_exact_tie_that_floats_miss():
    # For place 4, A and C both reach 270/43, by different sums.
    result = count(ballots("18 DBA, 21 E, 9 EDC"))
    assert result.order == list("EDBAC")
    assert result.names(result.counts[3].decisions[-1].tied) == ["A", "C"]


def test_every_round_table_is_the_reference_counts():
    for ballots_ in map(random_ballots, range(120)):
        profile, result = ballots_.read().profile, count(ballots_)
        for each in result.counts:
            for table in ReferenceCount(profile, result.lot).rounds(each.elected, each.hopefuls):
                assert round_table(profile, result.lot, each, table.number) == table


def test_a_round_table_far_down_a_long_list():
    elected, hopefuls = range(80), {497, 498, 499}
    profile = [(9, (*elected, 499)), (5, (*elected[::-1], 498, 497)), (1, (3, 497)), (2, (4,))]
    reference = ReferenceCount(profile, [*elected, *hopefuls])
    counted = Engine(profile, reference.lot).count_place(elected, hopefuls)
    first = next(reference.rounds(elected, hopefuls))
    assert round_table(profile, reference.lot, counted, 1) == first


def test_a_small_count_loads_no_compiler():
    program = (
        "import counting, sys\n"
        "print(*counting.count([(2, 'AB'), (1, 'BA')]).order, 'numba' in sys.modules)"
    )
    output = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert output.split() == ["A", "B", "False"]


def test_progress_rises_to_the_total_and_can_cancel():
    pairs = random_pairs(random.Random(5), [f"C{n}" for n in range(40)], "many", lines=300)
    reports = []
    count(pairs, progress=lambda *report: reports.append(report))
    assert reports == sorted(reports)
    assert reports[-1] == (780, 780)
    assert len(reports) > 40  # also within a place

    def cancel(made, needed):
        if made > needed / 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        count(pairs, progress=cancel)
