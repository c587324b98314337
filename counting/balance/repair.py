"""Mends an order that nearly meets the conditions, by exchanging two people at a time.

This only spares the solver. An order that it returns meets every condition, and giving up says
nothing about whether there is one.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Numbers = NDArray[np.int64]


class Table(NamedTuple):
    """The conditions as arrays. Places are counted from 0, and a condition stops before its end."""

    holds: Numbers  # [set of holders, person]
    holders: Numbers  # [condition]: its set of holders
    start: Numbers
    end: Numbers
    least: Numbers
    most: Numbers
    deadlines: Numbers  # [person]: the first place that is too late

    def so_far(self, people: Numbers) -> Numbers:
        """For each set of holders, how many are among the first 0, 1, 2 and so on."""
        so_far = np.zeros((len(self.holds), len(people) + 1), np.int64)
        np.cumsum(self.holds[:, people], axis=1, out=so_far[:, 1:])
        return so_far

    def have(self, people: Numbers) -> Numbers:
        """For each condition, how many of its places this order gives to holders."""
        so_far = self.so_far(people)
        return so_far[self.holders, self.end] - so_far[self.holders, self.start]


def repair(
    table: Table, order: list[int], settled: int, patience: int, tick: Callable[[], None]
) -> list[int] | None:
    """Leaves the first `settled` places alone.

    Each step makes the exchange that most lowers the penalty for broken conditions. Where none
    does, the broken ones weigh more from then on. It gives up after `patience` steps in a row
    that come no closer than before.
    """
    people, places = np.array(order, np.int64), np.arange(len(order))
    weights, late_weights = np.ones_like(table.least), np.ones_like(table.deadlines)
    closest, tries = np.inf, 0
    while tries < patience:
        have = table.have(people)
        missed = np.maximum(table.least - have, 0) + np.maximum(have - table.most, 0)
        is_late = table.deadlines[people] <= places
        distance = missed.sum() + is_late.sum()
        if not distance:
            return [*people.tolist()]
        tick()
        closest, tries = min(closest, distance), 0 if distance < closest else tries + 1

        free = people[settled:]
        change = _exchanges(table, free, settled, have, weights)
        if (table.deadlines[free] < len(order)).any():
            # late[i, j]: the penalty if whoever is now in place i stands in place j.
            late = (table.deadlines[free, None] <= places[settled:]) * late_weights[free, None]
            moving = late - late.diagonal()[:, None]
            change += moving + moving.T
        change = np.triu(change)
        one, other = divmod(int(change.argmin()), len(free))
        if change[one, other] < 0:
            free[[one, other]] = free[[other, one]]
        else:
            weights += missed > 0
            late_weights[people] += is_late
    return None


def _exchanges(
    table: Table, free: Numbers, settled: int, have: Numbers, weights: Numbers
) -> Numbers:
    """[i, j], for i up to j: how much the penalty rises if those two of the free change places."""
    size, is_open = len(free), table.end > settled
    holders, last = table.holders[is_open], table.end[is_open] - settled - 1
    first = np.maximum(table.start[is_open] - settled, 0)
    # How much a condition's penalty rises if it loses a holder, and if it gains one.
    losing = (weights * (1 * (have <= table.least) - (have > table.most)))[is_open]
    gaining = (weights * (1 * (have >= table.most) - (have < table.least)))[is_open]

    def by_place(penalties: Numbers) -> Numbers:
        steps = np.zeros((len(table.holds), size + 1), np.int64)
        np.add.at(steps, (holders, first), penalties)
        np.add.at(steps, (holders, last + 1), -penalties)
        return steps.cumsum(axis=1)[:, :size]

    holds = table.holds[:, free] > 0
    alone = np.where(holds, by_place(losing), by_place(gaining)).astype(np.int32)
    # A condition that covers both places neither loses nor gains.
    both = np.zeros((len(holds), size, size), np.int32)
    np.add.at(both, (holders, first, last), (losing + gaining).astype(np.int32))
    both = both.cumsum(axis=1, dtype=np.int32)[:, :, ::-1].cumsum(axis=2, dtype=np.int32)[
        :, :, ::-1
    ]
    differ = holds[:, :, None] != holds[:, None, :]
    change: Numbers = (differ * (alone[:, :, None] + alone[:, None, :] - both)).sum(axis=0)
    return change
