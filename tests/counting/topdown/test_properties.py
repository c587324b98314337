"""What the paper claims of the method, on seeded random ballots."""

import random
from collections import Counter
from fractions import Fraction

import pytest

from counting import Ballots, count
from tests.counting.topdown.profiles import random_ballots, random_pairs

SEEDS = range(200)
pytestmark = pytest.mark.usefixtures("compiled_engine")


def instant_runoff(ballots):
    standing = list(ballots.standing)
    while len(standing) > 1:
        votes = Counter()
        for weight, ranking in ballots.read().profile:
            votes[next((c for c in ranking if c in standing), None)] += weight
        standing.remove(min(reversed(standing), key=votes.__getitem__))
    return ballots.candidates[standing[0]]


def test_first_place_is_the_instant_runoff_winner():
    for ballots in map(random_ballots, SEEDS):
        assert count(ballots).order[0] == instant_runoff(ballots)
        assert count(ballots, guard=True).order[0] == instant_runoff(ballots)


@pytest.mark.parametrize("guard", [False, True])
def test_house_monotonicity(guard):
    for ballots in map(random_ballots, SEEDS[:60]):
        whole = count(ballots, guard=guard).order
        for places in range(1, len(whole) + 2):
            assert count(ballots, places, guard).order == whole[:places]


def test_coherence():
    for rng in map(random.Random, SEEDS):
        weights = rng.choice(["ones", "few", "many"])
        parts = {names: random_pairs(rng, names, weights) for names in ("ABCDE", "VWXY")}
        lot = rng.sample("ABCDEVWXY", 9)
        joint = count(Ballots.from_pairs([*parts["ABCDE"], *parts["VWXY"]], lot)).order
        for names, pairs in parts.items():
            alone = count(Ballots.from_pairs(pairs, [name for name in lot if name in names]))
            assert [name for name in joint if name in names] == alone.order


def changed_below(rng, pairs, names, chosen):
    """The ballots, with whatever stands below all the chosen replaced at random."""
    for weight, ranking in pairs:
        if set(chosen) <= set(ranking):
            kept = ranking[: 1 + max(map(ranking.index, chosen))]
            rest = [name for name in names if name not in kept]
            ranking = kept + rng.sample(rest, rng.randint(0, len(rest)))
        yield weight, ranking


def test_claim_3_later_no_harm():
    for rng in map(random.Random, SEEDS):
        pairs = random_pairs(rng, "ABCDEF")
        top = count(Ballots.from_pairs(pairs, "ABCDEF"), rng.randint(1, 4)).order
        changed = Ballots.from_pairs(changed_below(rng, pairs, "ABCDEF", top), "ABCDEF")
        assert count(changed, len(top)).order == top


def test_claim_3_later_no_help():
    for rng in map(random.Random, SEEDS):
        pairs, chosen = random_pairs(rng, "ABCDE"), rng.sample("ABCDE", rng.randint(1, 3))
        changed = changed_below(rng, pairs, "ABCDE", chosen)
        before, after = (
            set(count(Ballots.from_pairs(each, "ABCDE"), len(chosen)).order)
            for each in (pairs, changed)
        )
        assert (before == set(chosen)) == (after == set(chosen))


def test_party_line_ballots_give_dhondt():
    for rng in map(random.Random, SEEDS):
        most = rng.choice([6, 10_000])
        slates = [
            (rng.randint(1, most), [f"{party}{seat}" for seat in range(1, rng.randint(2, 6))])
            for party in "ABCD"
        ]
        quotients = {
            name: Fraction(votes, seat)
            for votes, slate in slates
            for seat, name in enumerate(slate, 1)
        }
        assert count(slates).order == sorted(quotients, key=quotients.get, reverse=True)


def test_the_order_and_grouping_of_ballots_is_irrelevant():
    for rng in map(random.Random, SEEDS):
        pairs = random_pairs(rng, "ABCDEF", "few")
        singly = [(1, ranking) for weight, ranking in pairs for _ in range(weight)]
        rng.shuffle(singly)
        assert count(singly) == count(pairs)
