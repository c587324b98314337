"""Who is represented by the top N of a list, and who was passed over, for every N."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from counting.ballots import Packed


class Represented(NamedTuple):
    """How the ballots fare with the top `places` of a list."""

    places: int
    first_choice: int  # ballots whose first choice is among them
    first_three: int  # ballots with one of their first three among them
    passed_over: int | None  # whom the most ballots rank above all of them, if any ballot does
    passed_over_ballots: int


def first_choices(ballots: Packed, candidates: int) -> tuple[int, ...]:
    """For each candidate, the ballots that rank them first."""
    totals = np.zeros(candidates, np.int64)
    np.add.at(totals, ballots.names[ballots.starts[:-1]], ballots.weights)
    return tuple(totals.tolist())


def represent(
    ballots: Packed, listed: Sequence[int], lot: Sequence[int]
) -> tuple[Represented, ...]:
    """The figures for every top of the list. `lot` holds everybody whom a ballot ranks."""
    unlisted = len(listed) + 1
    place = np.full(max([*lot, *listed], default=0) + 1, unlisted)
    place[list(listed)] = range(1, unlisted)

    # Go down all ballots together, keeping the best place that each has named so far.
    names, starts, weights = ballots
    best = np.full(len(weights), unlisted)
    best_of_three = best.copy()
    # ranked[c, p]: the ballots on which p is the best place of c and of those above c.
    ranked = np.zeros((len(place), unlisted + 1), np.int64)
    going = np.arange(len(weights))
    depth = 0
    while len(going):
        named = names[starts[going] + depth]
        best[going] = np.minimum(best[going], place[named])
        np.add.at(ranked, (named, best[going]), weights[going])
        depth += 1
        if depth <= 3:
            best_of_three = best.copy()
        # Below the holder of place 1, nobody is ranked above any top of the list.
        going = going[(starts[going] + depth < starts[going + 1]) & (best[going] > 1)]

    def within(places: NDArray[np.int64]) -> list[int]:
        totals = np.zeros(unlisted + 1, np.int64)
        np.add.at(totals, places, weights)
        so_far: list[int] = totals.cumsum().tolist()
        return so_far

    first, three = within(place[names[starts[:-1]]]), within(best_of_three)
    # above[i, n]: the ballots that rank the i-th in the lot above all of the top n.
    above = (ranked.sum(axis=1, keepdims=True) - ranked.cumsum(axis=1))[list(lot)]
    rows = []
    for n in range(1, unlisted):
        most = int(above[:, n].max(initial=0))
        passed_over = lot[int(above[:, n].argmax())] if most else None
        rows.append(Represented(n, first[n], three[n], passed_over, most))
    return tuple(rows)
