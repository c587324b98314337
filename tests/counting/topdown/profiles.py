"""Ballots for the tests of the count: the paper's, and seeded random ones."""

import random
from string import ascii_uppercase

from counting import Ballots


def ballots(text, candidates=None):
    """Ballots written as in the paper: "60 ADCB, 51 BCDA"."""
    lines = (line.split() for line in text.split(","))
    return Ballots.from_pairs(((int(weight), list(names)) for weight, names in lines), candidates)


EXAMPLE_1 = ballots("60 ADCB, 51 BCDA, 45 CADB, 44 DCAB")
EXAMPLE_2 = ballots("60 ADCBE, 26 BECDA, 25 EBCDA, 45 CADBE, 44 DCABE")
EXAMPLE_3 = ballots("60 ADCB, 51 BCDA, 45 CADB, 44 DCAB, 45 E")
COUNTEREXAMPLE = ballots("36 BACD, 23 ACDB, 21 DCAB, 20 CABD")

WEIGHTS = {
    "ones": lambda rng: 1,
    "few": lambda rng: rng.randint(1, 4),
    "many": lambda rng: rng.randint(1, 1000),
    "huge": lambda rng: 7 * 10**13 + rng.randint(0, 2),
    "lopsided": lambda rng: rng.choice([1, 2, 10**7, 7 * 10**13]),
}


def random_pairs(rng, names, weights=None, lines=14):
    weight = WEIGHTS[weights or rng.choice(list(WEIGHTS))]
    lengths = (rng.choice([len(names), rng.randint(1, len(names))]) for _ in range(lines))
    return [(weight(rng), rng.sample(names, next(lengths))) for _ in range(rng.randint(1, lines))]


def random_ballots(seed, weights=None, most=7):
    """Full and short ballots for 2 to `most` candidates, in a random lot order."""
    rng = random.Random(seed)
    names = rng.sample(ascii_uppercase, rng.randint(2, most))
    return Ballots.from_pairs(random_pairs(rng, names, weights), names)


def near_twins(seed):
    """Two or three copies of one small election, each behind a giant of nearly the same size.

    Their priorities differ in the 28th digit or later, among the elected and the hopefuls alike.
    A few ballots cross from one copy to another.
    """
    rng = random.Random(seed)
    shape = random_pairs(rng, "xyz"[: rng.randint(2, 3)], "few", lines=3)
    pairs, small = [], []
    giants = "ABC"[: rng.randint(2, 3)]
    for giant in giants:
        pairs.append((10**14 + rng.randint(0, 2), [giant]))
        pairs += [(w, [giant, *(giant + name for name in ranking)]) for w, ranking in shape]
        small.append(giant + shape[0][1][0])
    for name in "PQ":
        pairs.append((1, [*rng.sample(small, rng.randint(1, 2)), name]))
    pairs += [(1, rng.sample(small, 2)) for _ in range(rng.randint(0, 1))]
    names = sorted({name for _, ranking in pairs for name in ranking})
    return Ballots.from_pairs(pairs, rng.sample(names, len(names)))
