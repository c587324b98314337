"""Step 3 in exact arithmetic, from the same flows, for the rounds that floats cannot decide.

Loads are fractions over one common denominator, the product of the elected's votes, so that only
their numerators are kept and nothing is ever reduced.
"""

from collections import defaultdict
from math import prod
from operator import mul

import numpy as np

from counting.engine.routes import swap_turns
from counting.engine.state import State


def mark_lowest(s: State) -> None:
    """Of the hopefuls whom floats marked, keep those whose score is exactly the lowest."""
    one, loads = exact_loads(s)
    marked = np.flatnonzero(s.lowest)
    sources = [s.m, *s.order.tolist()]
    flows = s.arriving[marked, 1:][:, :, sources]
    where = flows.nonzero()

    # A priority is kept as votes and 1 + seats, the second times the common denominator.
    totals: defaultdict[tuple[int, int], tuple[int, int]] = defaultdict(lambda: (0, one))
    scores = [(0, one)] * len(marked)
    arrivals = zip(*(x.tolist() for x in (*where, flows[where].astype(np.int64))), strict=True)
    for index, rank, turn, flow in arrivals:
        votes, seats = totals[index, rank]
        reached = totals[index, rank] = votes + flow, seats + flow * loads[sources[turn]]
        if is_below(scores[index], reached):
            scores[index] = reached

    least = scores[0]
    for score in scores:
        if is_below(score, least):
            least = score
    s.lowest[marked] = [not is_below(least, score) for score in scores]


def is_below(first: tuple[int, int], second: tuple[int, int]) -> bool:
    return first[0] * second[1] < second[0] * first[1]


def exact_loads(s: State) -> tuple[int, list[int]]:
    """The common denominator, and the numerator of the load that each of the elected leaves.

    The order of promotion is right if no load is below the one before it. Floats may have got it
    wrong between near neighbours, and then it is mended here.
    """
    while True:
        flows = s.between.T.astype(np.int64)
        votes = flows.sum(axis=1).tolist()
        one = prod(filter(None, votes))
        loads = [0] * (s.m + 1)
        previous = 0
        for turn, elected in enumerate(s.order.tolist()):
            if not votes[elected]:
                continue
            seats = sum(map(mul, flows[elected].tolist(), loads))
            loads[elected] = (one + seats) // votes[elected]
            if loads[elected] < previous:
                swap_turns(s, turn - 1)
                break
            previous = loads[elected]
        else:
            return one, loads
