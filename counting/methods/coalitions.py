"""What follows from solid coalitions alone: Section II's compliant sets, and refinement."""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import combinations
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from counting.droop import Coalition
from counting.errors import CountingError
from counting.methods.contest import Contest, Numbers
from counting.methods.tables import Cell, Figure, Log, Verb, act
from counting.record import mask, members

MAX_SETS = 10_000
# The search is for a hitting set, so ballots can be made up on which it would never end.
MAX_CHECKS = 5_000_000


class TooManySetsError(CountingError):
    pass


class Condition(NamedTuple):
    """A compliant set has at least `owed` of this coalition's candidates."""

    coalition: Coalition
    owed: int


def conditions(contest: Contest, seats: int) -> list[Condition]:
    """What the coalitions are owed, the smallest first, without what follows from the rest."""
    kept: list[tuple[int, Condition]] = []
    for coalition in sorted(contest.coalitions, key=lambda c: (len(c.candidates), c.candidates)):
        owed, bits = coalition.owed(seats, contest.valid), mask(coalition.candidates)
        outsiders = len(contest.lot) - len(coalition.candidates)
        assured = max((c.owed - (other & ~bits).bit_count() for other, c in kept), default=0)
        if owed > max(0, seats - outsiders, assured):
            kept.append((bits, Condition(coalition, owed)))
    return [condition for _, condition in kept]


def compliant_sets(contest: Contest, seats: int) -> list[tuple[int, ...]]:
    """Every way to fill the seats that leaves no coalition short, or TooManySetsError."""
    needs = [(mask(c.coalition.candidates), c.owed) for c in conditions(contest, seats)]
    found: list[tuple[int, ...]] = []
    # Each branch has the candidates taken, and those not yet decided on.
    branches = [(0, mask(contest.lot))]
    checks = 0
    while branches:
        taken, undecided = branches.pop()
        vacant = seats - taken.bit_count()
        unmet = [
            (bits & undecided, short)
            for bits, owed in needs
            if (short := owed - (bits & taken).bit_count()) > 0
        ]
        if (checks := checks + len(needs)) > MAX_CHECKS:
            raise TooManySetsError("There are too many sets to try, so none are listed.")
        if not unmet:
            if len(found) + comb(undecided.bit_count(), vacant) > MAX_SETS:
                raise TooManySetsError(
                    f"There are more than {MAX_SETS:,} Droop compliant sets of {seats}: "
                    "too many to list."
                )
            fixed = members(taken)
            found += (tuple(sorted(fixed + c)) for c in combinations(members(undecided), vacant))
        elif _may_be_met(unmet, vacant):
            tightest = min((bits for bits, _ in unmet), key=int.bit_count)
            candidate = tightest & -tightest
            branches += [(taken, undecided ^ candidate), (taken | candidate, undecided ^ candidate)]
    return sorted(found)


def _may_be_met(unmet: Sequence[tuple[int, int]], vacant: int) -> bool:
    """False if a coalition has too few candidates left, or separate ones need too many seats."""
    used = needed = 0
    for bits, short in unmet:
        if short > min(bits.bit_count(), vacant):
            return False
        if not bits & used:
            used, needed = used | bits, needed + short
    return needed <= vacant


def refinement(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    """Solid coalition refinement, by Aziz, Lederer, Peters, Peters and Ritossa.

    For each place, narrow from all candidates to the most under-represented solid coalition inside
    the current one, until it has one member without a place.
    """
    sets = _Coalitions(contest)
    for candidate in settled:
        sets.place(candidate)
    while sets.unplaced:
        hopefuls = sets.unplaced
        (inside,) = (sets.placed < sets.sizes).nonzero()
        while len(hopefuls) > 1 and len(inside):
            best, by_lot = sets.neediest(inside)
            members = sets.members(best)
            log.round(partial(sets.figures, best), act(Verb.NARROW, sorted(members), by_lot))
            hopefuls = [c for c in hopefuls if c in members]
            inside = sets.strictly_within(best, inside)
        if len(hopefuls) > 1:
            log.round(dict, act(Verb.PLACE, hopefuls[:1], by_lot=True))
        winner = hopefuls[0]
        yield winner
        sets.place(winner)


class _Coalitions:
    """Every set of candidates with which some ballot begins, but for the set of all of them."""

    def __init__(self, contest: Contest) -> None:
        contest.check_size()
        ballots: Counter[int] = Counter()
        for weight, ranking in contest.profile:
            prefix = 0
            for candidate in ranking[: len(contest.lot) - 1]:
                prefix |= 1 << candidate
                ballots[prefix] += weight
        width = len(contest.names) // 8 + 1
        packed = b"".join(prefix.to_bytes(width, "little") for prefix in ballots)
        self.bits = np.frombuffer(packed, np.uint8).reshape(-1, width)
        self.ballots = np.array(list(ballots.values()), np.int64)
        self.sizes = np.array([prefix.bit_count() for prefix in ballots], np.int64)
        self.placed = np.zeros_like(self.sizes)
        self.lot = contest.lot
        self.unplaced = list(contest.lot)

    def _hold(self, candidate: int, sets: Numbers | slice = slice(None)) -> NDArray[np.bool_]:
        return self.bits[sets, candidate // 8] & (1 << candidate % 8) != 0  # type: ignore[no-any-return]

    def place(self, candidate: int) -> None:
        self.unplaced.remove(candidate)
        self.placed += self._hold(candidate)

    def members(self, index: int) -> set[int]:
        return set(np.unpackbits(self.bits[index], bitorder="little").nonzero()[0].tolist())

    def strictly_within(self, index: int, among: Numbers) -> Numbers:
        smaller: Numbers = among[self.sizes[among] < self.sizes[index]]
        within: Numbers = smaller[~(self.bits[smaller] & ~self.bits[index]).any(axis=1)]
        return within

    def neediest(self, among: Numbers) -> tuple[int, bool]:
        """The highest ballots / (placed members + 1), then the smallest, then by the lot."""
        ballots, divisors = self.ballots[among], self.placed[among] + 1
        most = np.zeros(divisors.max() + 1, np.int64)
        np.maximum.at(most, divisors, ballots)
        best = max(Fraction(v, divisor) for divisor, v in enumerate(most.tolist()) if v)
        level = among[ballots * best.denominator == divisors * best.numerator]
        level = level[self.sizes[level] == self.sizes[level].min()]
        by_lot = len(level) > 1
        # The set with the earliest unplaced member in the lot, then the next earliest, and so on.
        for candidate in [*self.unplaced, *self.lot]:
            if len(level) == 1:
                break
            if (holding := self._hold(candidate, level)).any():
                level = level[holding]
        return int(level[0]), by_lot

    def figures(self, index: int) -> dict[int | Figure, Cell]:
        ballots, placed = int(self.ballots[index]), int(self.placed[index])
        return {
            Figure.BALLOTS: Fraction(ballots),
            Figure.PLACED: Fraction(placed),
            Figure.PRIORITY: Fraction(ballots, placed + 1),
        }
