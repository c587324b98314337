"""Contests for the methods' tests: the paper's examples, and seeded random ones."""

import random
from string import ascii_uppercase

from counting import Ballots
from counting.methods import METHODS, run
from counting.methods.contest import Contest

EXAMPLE_1 = "60 ADCB, 51 BCDA, 45 CADB, 44 DCAB"
EXAMPLE_2 = "60 ADCBE, 26 BECDA, 25 EBCDA, 45 CADBE, 44 DCABE"
EXAMPLE_3 = EXAMPLE_1 + ", 45 E"


def ballots_of(text, candidates=None):
    pairs = [(int(weight), names) for weight, names in map(str.split, text.split(","))]
    return Ballots.from_pairs(pairs, candidates)


def contest_of(text, candidates=None, **options):
    return Contest(ballots_of(text, candidates), **options)


def counted(name, contest, places=None):
    return "".join(contest.named(run(METHODS[name], contest, places).order))


def random_contests(number, seed):
    """Small weights make ties, and half of the contests have short ballots."""
    rng = random.Random(seed)
    for _ in range(number):
        names = ascii_uppercase[: rng.randint(2, 7)]
        shortest, heaviest = rng.choice([1, len(names)]), rng.choice([2, 100, 10**13])
        pairs = [
            (rng.randint(1, heaviest), rng.sample(names, rng.randint(shortest, len(names))))
            for _ in range(rng.randint(1, 12))
        ]
        yield Contest(Ballots.from_pairs(pairs, names), lot=rng.sample(names, len(names)))
