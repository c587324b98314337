"""Top-down Phragmén as the prose of Section V has it, which is not what its six steps do.

A hopeful's p-th imperfect solid coalition is the ballots that begin with them and p previously
elected candidates, in any order. Each coalition is counted on its own, the hopeful's priority is
the highest that any gives, and the hopeful with the lowest is excluded.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from counting.methods.contest import EXHAUSTED, UNRANKED, Contest, Numbers, Piles, Ranks
from counting.methods.log import Log, act
from counting.methods.phragmen import Phragmen
from counting.methods.tables import Cell, Verb
from counting.table import Mark


def places(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    elected = list(settled)
    # above[b, c] is how many of the previously elected ballot b ranks above c.
    above = np.zeros_like(contest.ranks)

    def note(candidate: int) -> None:
        above[:] += contest.ranks[:, [candidate]] < contest.ranks

    for candidate in elected:
        note(candidate)
    while len(elected) < len(contest.lot):
        count = _Place(contest, elected, above)
        while len(count.hopefuls) > 1:
            lowest, by_lot = count.lowest()
            log.round(count.figures, act(Verb.EXCLUDE, [lowest], by_lot))
            count.exclude(lowest)
        (winner,) = count.hopefuls
        yield winner
        elected.append(winner)
        note(winner)


class _Place:
    """The count for one place. It works out no more priorities than it takes to find the lowest."""

    def __init__(self, contest: Contest, elected: Sequence[int], above: Ranks) -> None:
        self.weights, self.above = contest.weights, above
        self.everyone = contest.without(elected)
        self.hopefuls = list(self.everyone)
        # The previously elected at odd ranks, which leaves room for a hopeful after any p of them.
        columns = [*elected, EXHAUSTED]
        self.elected_ranks: Ranks = np.where(
            contest.ranks[:, columns] == UNRANKED, UNRANKED, 2 * above[:, columns] + 1
        )
        self.piles = contest.piles(self.hopefuls)
        self.second = self._second_hopefuls(np.arange(len(self.weights)))
        self.known: dict[int, Fraction] = {}
        # For each hopeful, the coalition that last did best, and what it gave.
        self.best_p = dict.fromkeys(self.hopefuls, 0)
        self.guess = dict.fromkeys(self.hopefuls, 0.0)

    def _second_hopefuls(self, ballots: Numbers) -> Numbers:
        ranks = self.piles.ranks[ballots] | self.piles.struck
        ranks[np.arange(len(ballots)), self.piles.holder[ballots]] = UNRANKED
        second: Numbers = ranks.argmin(axis=1)
        return second

    def exclude(self, candidate: int) -> None:
        self.hopefuls.remove(candidate)
        changed = np.flatnonzero((self.piles.holder == candidate) | (self.second == candidate))
        self.piles.pass_on(candidate)
        self.second[changed] = self._second_hopefuls(changed)
        for holder in set(self.piles.holder[changed].tolist()):
            self.known.pop(holder, None)

    def lowest(self) -> tuple[int, bool]:
        """The hopeful with the lowest priority, and whether the lot chose them."""
        holder = self.piles.holder
        (direct,) = (self.above[np.arange(len(holder)), holder] == 0).nonzero()
        first_votes = self.piles.votes(direct)
        least: Fraction | None = None
        level: list[int] = []
        # The guesses only set the order of work, so that most hopefuls are soon seen to be safe.
        for c in sorted(self.hopefuls, key=lambda c: max(self.guess[c], first_votes[c])):
            if least is not None and first_votes[c] > least:
                continue
            priority = self.priority(c, safe_above=least)
            if least is None or priority < least:
                least, level = priority, [c]
            elif priority == least:
                level.append(c)
        return max(level, key=self.hopefuls.index), len(level) > 1

    def priority(self, hopeful: int, safe_above: Fraction | None = None) -> Fraction:
        """The hopeful's priority, or any figure between that and `safe_above` if it is higher."""
        if hopeful in self.known:
            return self.known[hopeful]
        (ballots,) = (self.piles.holder == hopeful).nonzero()
        # A ballot is in the coalitions for every p from `first` to `last`.
        first, last = self.above[ballots, hopeful], self.above[ballots, self.second[ballots]]
        weights, length = self.weights[ballots], self.elected_ranks.shape[1] + 1
        changes = np.bincount(first, weights, length) - np.bincount(last + 1, weights, length)
        sizes: list[int] = changes.cumsum().astype(np.int64).tolist()
        best = Fraction(sizes[0])
        for p in sorted(
            np.flatnonzero(sizes).tolist(), key=lambda p: abs(p - self.best_p[hopeful])
        ):
            if safe_above is not None and best > safe_above:
                break
            if sizes[p] > best:
                found = self._count_coalition(ballots[(first <= p) & (p <= last)], p, best)
                if found > best:
                    best, self.best_p[hopeful] = found, p
        else:
            self.known[hopeful] = best
        self.guess[hopeful] = float(best)
        return best

    def _count_coalition(self, ballots: Numbers, p: int, to_beat: Fraction) -> Fraction:
        """The hopeful's priority when it is the highest, or 0 once it cannot exceed `to_beat`."""
        ranks = self.elected_ranks[ballots]
        hopeful = ranks.shape[1] - 1
        ranks[:, hopeful] = 2 * p
        everyone = range(hopeful, -1, -1)
        count = Phragmen(Piles(ranks, self.weights[ballots], everyone), everyone)
        while True:
            highest, _ = count.highest()
            # The highest priority never rises from one election to the next.
            if (priority := count.priority(highest)) <= to_beat:
                return Fraction(0)
            if highest == hopeful:
                return priority
            count.elect(highest)

    def figures(self) -> dict[int, Cell]:
        return {c: self.priority(c) if c in self.hopefuls else Mark.EXCLUDED for c in self.everyone}
