"""The Droop compliant sets of Section II: ways to fill N seats that leave no coalition short."""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple

from counting.droop import Coalition
from counting.errors import CountingError
from counting.methods.contest import Contest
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
    """All of them in order, or TooManySetsError."""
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
