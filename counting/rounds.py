"""One round as the paper's Tables 1 to 3 print it, worked out from the decisions before it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from counting.ballots import Packed, Profile, pack
from counting.errors import CountingError
from counting.limits import MAX_CANDIDATES
from counting.record import Decision, PlaceCount


class Column(NamedTuple):
    """A previously elected candidate (rank 0), or a hopeful at one rank: the paper's A2."""

    candidate: int
    rank: int = 0


class Mark(StrEnum):
    """What the paper prints in place of a number."""

    ELECTED = "E"
    PROMOTED = "P"
    EXCLUDED = "X"


@dataclass(frozen=True)
class Row:
    """The priorities at one moment. A row ends when a previously elected candidate is promoted."""

    priorities: Mapping[Column, Fraction]  # of those still to be promoted; 0 is left out
    promoted_before: frozenset[int]  # the paper's P
    promotions: tuple[Column, ...]  # what this row's priorities led to, in order


@dataclass(frozen=True)
class RoundTable:
    number: int  # within its place, from 1
    excluded: frozenset[int]  # before this round: the paper's X
    rows: tuple[Row, ...]
    decision: Decision

    def label(self, row: int) -> str:
        """The paper's "2b" for the row of this index. After z come aa, ab and so on."""
        letters = ""
        row += len(self.rows) > 1
        while row:
            row, letter = divmod(row - 1, 26)
            letters = ascii_lowercase[letter] + letters
        return f"{self.number}{letters}"

    def mark(self, row: Row, candidate: int) -> Mark | None:
        if candidate in self.excluded:
            return Mark.EXCLUDED
        return Mark.PROMOTED if candidate in row.promoted_before else None

    def priority(self, candidate: int) -> Fraction:
        """A candidate's priority when promoted, or for L when the round ended."""
        row = next(row for row in reversed(self.rows) if candidate not in row.promoted_before)
        own = (value for column, value in row.priorities.items() if column.candidate == candidate)
        return max(own, default=Fraction(0))


def ranks_of(count: PlaceCount, hopeful: int) -> list[Column]:
    return [Column(hopeful, rank) for rank in range(1, count.place + 1)]


def paper_columns(count: PlaceCount) -> list[Column]:
    hopefuls = (column for c in count.hopefuls for column in ranks_of(count, c))
    return sorted([*map(Column, count.elected), *hopefuls])


def rounded(figure: Fraction, decimals: int = 2) -> str:
    """A figure as the paper prints it: rounded half up, with no zeros at the end."""
    unit = 10**decimals
    whole, part = divmod((2 * figure.numerator * unit // figure.denominator + 1) // 2, unit)
    return f"{whole}.{part:0{decimals}}".rstrip("0").rstrip(".")


def exact(cell: Fraction | Mark) -> str:
    """As in "4005/134". Decimal writes numbers of any length, where str() stops at 4,300 digits."""
    if isinstance(cell, Mark):
        return cell.value
    return f"{Decimal(cell.numerator)}/{Decimal(cell.denominator)}".removesuffix("/1")


def round_table(
    profile: Profile | Packed, lot: Sequence[int], count: PlaceCount, number: int
) -> RoundTable:
    """The table of the round with this number, counted from 1 within its place."""
    if not 1 <= number <= len(count.decisions):
        raise CountingError(
            f"Place {count.place} has {len(count.decisions)} rounds, so no round {number}."
        )
    excluded = set()
    reduced_to: dict[int, int] = {}
    for decision in count.decisions[: number - 1]:
        if decision.excluded:
            excluded.add(decision.candidate)
            reduced_to.clear()
        else:
            reduced_to[decision.candidate] = decision.rank + 1
    hopefuls = set(count.hopefuls) - excluded
    ballots = _CurrentBallots(pack(profile), count.elected, hopefuls, reduced_to)
    waiting = [c for c in lot if c in hopefuls or c in count.elected]
    rows = _promote(ballots, waiting, hopefuls)
    return RoundTable(number, frozenset(excluded), rows, count.decisions[number - 1])


# In place of a candidate: the end of a ballot's active elected, and the hopeful that it lacks.
_NOBODY = MAX_CANDIDATES


class _CurrentBallots:
    """Steps 1, 2 and 4 at once: no hopeful stands above the rank that it was reduced to."""

    def __init__(
        self,
        ballots: Packed,
        elected: Sequence[int],
        hopefuls: set[int],
        reduced_to: Mapping[int, int],
    ) -> None:
        names, starts, self.weights = ballots
        begins, ends = starts[:-1], starts[1:]
        self.waiting = np.isin(range(_NOBODY + 1), [*elected, _NOBODY])
        is_hopeful = np.isin(range(_NOBODY), list(hopefuls))

        # Where each ballot has its first and its second hopeful, or else its end.
        hopeful_at = np.append(np.flatnonzero(is_hopeful[names]), [len(names)] * 2)
        index = hopeful_at.searchsorted(begins)
        first, second = np.minimum(hopeful_at[index], ends), np.minimum(hopeful_at[index + 1], ends)
        hopeful = np.where(first < ends, np.append(names, np.int16(0))[first], _NOBODY)
        hopeful = hopeful.astype(np.int64)

        # How many elected stand above each of those.
        elected_at = np.flatnonzero(self.waiting[names])
        before = elected_at.searchsorted(starts)
        above_first, above_second = elected_at.searchsorted([first, second]) - before[:-1]
        highest = np.ones(_NOBODY + 1, np.int64)
        highest[list(reduced_to)] = list(reduced_to.values())
        wanted = np.maximum(above_first, highest[hopeful] - 1)
        active = np.minimum(wanted, above_second)
        self.hopeful, self.rank = np.where(active < wanted, _NOBODY, hopeful), active + 1

        # elected[b]: the elected on ballot b from the top, with _NOBODY after the active ones.
        lengths = np.diff(before)
        self.elected = np.full((len(begins), lengths.max(initial=0) + 1), _NOBODY, np.int16)
        self.elected[np.arange(self.elected.shape[1]) < lengths[:, None]] = names[elected_at]
        self.elected[np.arange(len(begins)), active] = _NOBODY
        self.holder = self.elected[:, 0].copy()

    def deal(self) -> dict[Column, int]:
        """How many ballots each name has at the start."""
        return self._totals(np.arange(len(self.holder)))

    def pass_on(self, promoted: int) -> dict[Column, int]:
        """Move the ballots of one of the elected on. Returns how many each name gains."""
        self.waiting[promoted] = False
        moved = np.flatnonzero(self.holder == promoted)
        onward = self.waiting.take(self.elected.take(moved, axis=0)).argmax(axis=1)
        self.holder[moved] = self.elected[moved, onward]
        return self._totals(moved)

    def _totals(self, ballots: NDArray[np.int64]) -> dict[Column, int]:
        holder, ranks = self.holder[ballots].astype(np.int64), self.elected.shape[1] + 1
        at_hopeful = self.hopeful[ballots] * ranks + self.rank[ballots]
        columns = np.where(holder == _NOBODY, at_hopeful, holder * ranks)
        # MAX_BALLOTS keeps these float sums exact.
        totals = np.bincount(columns, self.weights[ballots])[: _NOBODY * ranks]
        return {Column(*divmod(x, ranks)): int(totals[x]) for x in np.flatnonzero(totals).tolist()}


def _promote(ballots: _CurrentBallots, lot: Sequence[int], hopefuls: set[int]) -> tuple[Row, ...]:
    """Step 3. Only the ballots of a promoted, previously elected candidate ever move."""
    position = {c: index for index, c in enumerate(lot)}
    votes: Counter[Column] = Counter()
    seats: defaultdict[Column, Fraction] = defaultdict(Fraction)
    priorities: dict[Column, Fraction] = {}
    promoted: set[int] = set()

    def receive(arriving: Mapping[Column, int], load: Fraction) -> None:
        for column, weight in arriving.items():
            if column.candidate not in promoted:
                votes[column] += weight
                seats[column] += weight * load
                priorities[column] = votes[column] / (1 + seats[column])

    receive(ballots.deal(), Fraction(0))
    rows = []
    while len(hopefuls - promoted) > 1:
        for column in [column for column in priorities if column.candidate in promoted]:
            del priorities[column]
        before, promotions = frozenset(promoted), []
        shown = dict(priorities)
        for column in _by_priority(shown, position, hopefuls):
            if column.candidate in promoted:
                continue
            promoted.add(column.candidate)
            promotions.append(column)
            if column.candidate not in hopefuls:
                arriving = ballots.pass_on(column.candidate)
                if arriving:
                    receive(arriving, 1 / shown[column])
                break
            if len(hopefuls - promoted) == 1:
                break
        rows.append(Row(shown, before, tuple(promotions)))
    return tuple(rows)


def _by_priority(
    priorities: Mapping[Column, Fraction], position: Mapping[int, int], hopefuls: set[int]
) -> list[Column]:
    """Highest first, ties by the lot; then everybody in lot order, for those with priority 0."""
    by_lot = sorted(priorities, key=lambda column: (position[column.candidate], column.rank))
    # Rounding to a float never reverses two fractions, so they are compared only if it merges them.
    ranked = sorted(by_lot, key=lambda x: (float(priorities[x]), priorities[x]), reverse=True)
    return ranked + [Column(c, int(c in hopefuls)) for c in position]
