"""Step 3 in exact arithmetic, from the same flows, for the rounds that floats cannot decide.

Loads are fractions over one common denominator, `one`, the product of the elected's votes. Only
their numerators are kept, so nothing is ever reduced.
"""

from math import prod

import numpy as np
from numpy.typing import NDArray

from counting.engine.kernel import swap_turns
from counting.engine.state import State

# A priority as V, and 1 + S times the common denominator.
Priority = tuple[int, int]


def mark_lowest(s: State) -> None:
    """Of the hopefuls whom floats marked, keep those whose score is exactly the lowest."""
    one, loads = exact_loads(s)
    marked = np.flatnonzero(s.lowest)
    ranks = s.arriving.shape[1] - 1
    scores: list[Priority] = [(0, one)] * len(marked)
    pile = None
    for row, source, flow in inflows(s, s.arriving[marked, 1:].reshape(-1, s.m + 1)):
        if row != pile:
            pile, votes, seats = row, 0, one
        votes, seats = votes + flow, seats + flow * loads[source]
        if is_below(scores[row // ranks], (votes, seats)):
            scores[row // ranks] = votes, seats

    least = scores[0]
    for score in scores:
        if is_below(score, least):
            least = score
    s.lowest[marked] = [not is_below(least, score) for score in scores]


def is_below(first: Priority, second: Priority) -> bool:
    return first[0] * second[1] < second[0] * first[1]


def exact_loads(s: State) -> tuple[int, list[int]]:
    """The common denominator, and the numerator of the load that each of the elected leaves.

    The order of promotion is right if no load is below the one before it. Floats may have got it
    wrong between near neighbours, and then it is mended here.
    """
    while True:
        votes = s.between.sum(axis=0).astype(np.int64).tolist()
        one = prod(filter(None, votes))
        arrivals: list[list[tuple[int, int]]] = [[] for _ in range(s.m)]
        for source, target, flow in entries(s.between):
            arrivals[target].append((source, flow))
        loads = [0] * (s.m + 1)
        previous = 0
        for turn, elected in enumerate(s.order.tolist()):
            if not votes[elected]:
                continue
            seats = sum(flow * loads[source] for source, flow in arrivals[elected])
            loads[elected] = (one + seats) // votes[elected]
            if loads[elected] < previous:
                swap_turns(s, turn - 1)
                break
            previous = loads[elected]
        else:
            return one, loads


def inflows(s: State, piles: NDArray[np.float64]) -> list[tuple[int, int, int]]:
    """Each pile's flows as (pile, source, ballots), in the order in which they arrive."""
    turn = s.turn.tolist()
    return sorted(entries(piles), key=lambda entry: (entry[0], turn[entry[1]]))


def entries(flows: NDArray[np.float64]) -> list[tuple[int, int, int]]:
    """Row, column and value of each flow that is not 0."""
    rows, columns = np.divmod(np.flatnonzero(flows > 0), flows.shape[1])
    values = flows[rows, columns].astype(np.int64)
    return list(zip(rows.tolist(), columns.tolist(), values.tolist(), strict=True))
