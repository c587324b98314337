"""Phragmén's procedure, and the four methods to compare with that build on it."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction

import numpy as np

from counting.methods.contest import EXHAUSTED, UNRANKED, Contest, Numbers, Piles, Ranks
from counting.methods.tables import Cell, Figure, Log, Verb, act
from counting.rounds import Mark


class Phragmen:
    """A ballot supports its highest hopeful, whose priority is V / (1 + S).

    An election gives one load to all the ballots that it moves, so only whole numbers of ballots
    flow between piles. Each 1 + S is kept as `shares[c] / unit`, which spares reducing fractions.
    """

    def __init__(self, piles: Piles, hopefuls: Iterable[int]) -> None:
        """`hopefuls` are in lot order."""
        self.piles = piles
        self.hopefuls = list(hopefuls)
        self.elected: list[int] = []
        self.votes = piles.votes()
        self.shares = [1] * len(self.votes)
        self.unit = 1

    def priority(self, candidate: int) -> Fraction:
        return Fraction(self.votes[candidate] * self.unit, self.shares[candidate])

    def load(self, pile: int) -> Fraction:
        """S: the seats that the ballots in this pile have filled."""
        return Fraction(self.shares[pile], self.unit) - 1

    def highest(self) -> tuple[int, bool]:
        """The hopeful with the highest priority, and whether the lot chose them."""
        return self._first(self.hopefuls, 1)

    def lowest(self) -> tuple[int, bool]:
        return self._first(self.hopefuls[::-1], -1)

    def _first(self, candidates: Sequence[int], sign: int) -> tuple[int, bool]:
        votes, shares = self.votes, self.shares
        best, tied = candidates[0], False
        for c in candidates[1:]:
            lead = sign * (votes[c] * shares[best] - votes[best] * shares[c])
            if lead >= 0:
                best, tied = (c, False) if lead else (best, True)
        return best, tied

    def elect(self, candidate: int) -> None:
        """Set the load of each supporting ballot to one over the priority, and pass them on."""
        self.hopefuls.remove(candidate)
        self.elected.append(candidate)
        flows = self.piles.votes(self.piles.pass_on(candidate))
        votes, share = self.votes[candidate], self.shares[candidate]
        if votes:
            self.unit *= votes
            self.shares = [s * votes + f * share for s, f in zip(self.shares, flows, strict=True)]
            self.votes = [v + f for v, f in zip(self.votes, flows, strict=True)]

    def figures(self) -> dict[int | Figure, Cell]:
        figures: dict[int | Figure, Cell] = {c: self.priority(c) for c in self.hopefuls}
        figures.update(dict.fromkeys(self.elected, Mark.ELECTED))
        return figures


def bottom_up(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    """Section IV: elect all but one of those left, who takes the lowest place."""
    left = contest.without(settled)
    piles = contest.piles(left)
    while left:
        count = Phragmen(piles.copy(), left)
        while len(count.hopefuls) > 1:
            highest, by_lot = count.highest()
            log.round(count.figures, act(Verb.ELECT, [highest], by_lot))
            count.elect(highest)
        (loser,) = count.hopefuls
        yield loser
        left.remove(loser)
        piles.pass_on(loser)


def quota_based(contest: Contest, seats: int, log: Log) -> list[int]:
    """Quota-based Phragmén, by Salmi and Woodall. Paragraph numbers are those of Woodall's QPQ."""
    left = list(contest.lot)
    piles = contest.piles(left)
    count = Phragmen(piles.copy(), left)

    def quota() -> Fraction:
        """2.4: the active ballots, over 1 + the seats that exhausted ballots have not filled."""
        return (contest.valid - count.votes[EXHAUSTED]) / (1 + seats - count.load(EXHAUSTED))

    def figures() -> dict[int | Figure, Cell]:
        excluded: dict[int | Figure, Cell] = dict.fromkeys(contest.lot, Mark.EXCLUDED)
        return excluded | count.figures() | {Figure.QUOTA: quota()}

    while len(count.elected) < seats < len(left):
        # 2.5a: elect the highest priority if it exceeds the quota.
        highest, by_lot = count.highest()
        if count.priority(highest) > quota():
            log.round(figures, act(Verb.ELECT, [highest], by_lot))
            count.elect(highest)
            continue
        # 2.5b: otherwise exclude the lowest. Then start again, with nobody elected and no loads.
        lowest, by_lot = count.lowest()
        log.round(figures, act(Verb.EXCLUDE, [lowest], by_lot))
        left.remove(lowest)
        piles.pass_on(lowest)
        count = Phragmen(piles.copy(), left)

    if len(count.elected) == seats:
        return count.elected
    # 2.5b: with all but `seats` candidates excluded, the rest are elected.
    left.sort(key=count.priority, reverse=True)
    log.round(figures, act(Verb.ELECT, left))
    return left


def approval(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    """Phragmén's own rule, with every name on a ballot taken as approved and the order ignored."""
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


def top_down_prose(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    """Top-down Phragmén as the prose of Section V has it, which is not what its six steps do.

    A hopeful's p-th imperfect solid coalition is the ballots that begin with them and p previously
    elected candidates, in any order. Each coalition is counted on its own, the hopeful's priority
    is the highest that any gives, and the hopeful with the lowest is excluded.
    """
    elected = list(settled)
    # above[b, c] is how many of the previously elected ballot b ranks above c.
    above = np.zeros_like(contest.ranks)

    def note(candidate: int) -> None:
        above[:] += contest.ranks[:, [candidate]] < contest.ranks

    for candidate in elected:
        note(candidate)
    while len(elected) < len(contest.lot):
        count = _ProseCount(contest, elected, above)
        while len(count.hopefuls) > 1:
            lowest, by_lot = count.lowest()
            log.round(count.figures, act(Verb.EXCLUDE, [lowest], by_lot))
            count.exclude(lowest)
        (winner,) = count.hopefuls
        yield winner
        elected.append(winner)
        note(winner)


class _ProseCount:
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
