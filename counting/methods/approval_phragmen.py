"""Phragmén's own rule, with every name on a ballot taken as approved and the order ignored."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from counting.methods.contest import UNRANKED, Contest
from counting.methods.log import Log, act
from counting.methods.tables import Cell, Verb
from counting.table import Mark


def places(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    count = _Approval(contest)
    for candidate in settled:
        count.elect(candidate)
    while count.hopefuls:
        priorities = {c: count.priority(c) for c in count.hopefuls}
        highest = max(priorities.values())
        winner, *level = (c for c, priority in priorities.items() if priority == highest)
        log.round(count.figures, act(Verb.PLACE, [winner], bool(level)))
        yield winner
        count.elect(winner)


class _Approval:
    """A ballot's load is set by the last candidate it elected, so there are few different ones."""

    def __init__(self, contest: Contest) -> None:
        self.lot, self.weights = contest.lot, contest.weights
        self.hopefuls = list(contest.lot)
        self.approves = contest.ranks[:, :-1] != UNRANKED
        self.votes: list[int] = [int(self.weights[column].sum()) for column in self.approves.T]
        self.seats = [Fraction(0)] * len(self.votes)
        self.loads = [Fraction(0)]
        self.load_of = np.zeros(len(self.weights), np.intp)  # an index into `loads`

    def priority(self, candidate: int) -> Fraction:
        return self.votes[candidate] / (1 + self.seats[candidate])

    def elect(self, candidate: int) -> None:
        self.hopefuls.remove(candidate)
        if not self.votes[candidate]:
            return
        load = 1 / self.priority(candidate)
        (supporters,) = self.approves[:, candidate].nonzero()
        for old in np.unique(self.load_of[supporters]).tolist():
            group = supporters[self.load_of[supporters] == old]
            shared = (self.weights[group] @ self.approves[group]).tolist()
            rise = load - self.loads[old]
            for c in self.hopefuls:
                if shared[c]:
                    self.seats[c] += shared[c] * rise
        self.load_of[supporters] = len(self.loads)
        self.loads.append(load)

    def figures(self) -> dict[int, Cell]:
        return {c: self.priority(c) if c in self.hopefuls else Mark.ELECTED for c in self.lot}
