"""Top-down by parts has all four properties, on split ballots that are full of ties."""

import random
from itertools import combinations

import pytest

from counting import Ballots, count, listing
from counting.methods.contest import Contest
from tests.counting.methods import literal
from tests.counting.methods.contests import ballots_of, contest_of, counted, random_contests

NAME = "top-down-by-parts"
CLAIM_9 = "36 BACD, 23 ACDB, 21 DCAB, 20 CABD"
TWO_PARTS = CLAIM_9 + ", 50 EF"
GROUPS = "ABCD", "EFG", "HI"
pytestmark = pytest.mark.usefixtures("compiled_engine")


def split_contests(number):
    """In every other one, the first group's count needs the guard. Z is on no ballot."""
    rng = random.Random(1)
    for index in range(number):
        heaviest = rng.choice([1, 3, 40])
        pairs = [
            (rng.randint(1, heaviest), rng.sample(group, rng.randint(1, len(group))))
            for group in GROUPS[index % 2 :]
            for _ in range(rng.randint(1, 5))
        ]
        pairs += [(36, "BACD"), (23, "ACDB"), (21, "DCAB"), (20, "CABD")] * (index % 2)
        yield Contest(Ballots.from_pairs(pairs, rng.sample("ABCDEFGHIZ", 10)))


def test_it_differs_from_the_guard_where_that_is_incoherent():
    assert counted(NAME, contest_of(TWO_PARTS)) == "ABECDF"
    guarded = count(ballots_of(TWO_PARTS), guard=True)
    assert "".join(guarded.order) == "ACEBDF"
    assert guarded.as_json()["same_as_by_parts"] is False


def test_it_equals_the_literal_method_and_a_result_knows_whether_it_has_that_list():
    answers = set()
    for contest in split_contests(40):
        order = literal.top_down_by_parts(contest.profile, contest.lot)
        assert counted(NAME, contest) == "".join(contest.named(order))
        for places, guard in (None, True), (None, False), (3, False):
            result = count(contest.ballots, places, guard)
            assert result.figures.by_parts == (list(result.listed) == order[:places])
            answers.add(result.figures.by_parts)
    assert answers == {True, False}


def test_a_top_of_very_many_candidates_is_not_counted_on(monkeypatch):
    monkeypatch.setattr(listing, "MOST_COUNTED_ON", 3)
    assert count(ballots_of(CLAIM_9), 1).figures.by_parts is None
    assert count(ballots_of(CLAIM_9), 2).figures.by_parts is False  # It fails the certificate.
    assert count(ballots_of(CLAIM_9), 2, guard=True).figures.by_parts is True


def test_with_one_part_it_is_the_guarded_list():
    for contest in [contest_of(CLAIM_9, "ZABCD"), *random_contests(30, seed=13)]:
        if any(len(ranking) >= len(contest.lot) - 1 for _, ranking in contest.profile):
            guarded = count(contest.ballots, guard=True, lot=contest.named(contest.lot))
            assert counted(NAME, contest) == "".join(guarded.order)


def test_house_monotone():
    for contest in split_contests(10):
        whole = counted(NAME, contest)
        assert [counted(NAME, contest, n) for n in range(1, 10)] == [
            whole[:n] for n in range(1, 10)
        ]


def test_coherent():
    for contest in split_contests(25):
        whole = counted(NAME, contest)
        for names in [*GROUPS, *map("".join, combinations(GROUPS, 2))]:
            group = list(map(contest.names.index, names))
            if any(ranking[0] in group for _, ranking in contest.profile):
                assert counted(NAME, contest.part(group)) == "".join(x for x in whole if x in names)


def test_droop_proportional_with_the_instant_runoff_winner_first():
    for contest in split_contests(120):
        order = list(map(contest.names.index, counted(NAME, contest)))
        assert contest.names[order[0]] == counted("irv", contest)
        for chosen in {frozenset(r[:n]) for _, r in contest.profile for n in range(1, len(r) + 1)}:
            solid = sum(w for w, r in contest.profile if set(r[: len(chosen)]) == chosen)
            for n in range(1, len(order)):
                has = len(chosen.intersection(order[:n]))
                assert has == len(chosen) or solid * (n + 1) <= (has + 1) * contest.valid
