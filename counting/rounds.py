"""One round as the paper's Tables 1 to 3 print it, worked out from the decisions before it."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from string import ascii_lowercase
from typing import NamedTuple

from counting.ballots import Profile
from counting.errors import CountingError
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


# A current ballot's active names: the previously elected, then the hopeful if it has one.
Active = tuple[Column, ...]


def round_table(profile: Profile, lot: Sequence[int], count: PlaceCount, number: int) -> RoundTable:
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
    ballots = _active_names(profile, count.elected, hopefuls, reduced_to)
    waiting = [c for c in lot if c in hopefuls or c in count.elected]
    rows = _promote(ballots, waiting, hopefuls)
    return RoundTable(number, frozenset(excluded), rows, count.decisions[number - 1])


def _active_names(
    profile: Profile, elected: Sequence[int], hopefuls: set[int], reduced_to: Mapping[int, int]
) -> Counter[Active]:
    """Steps 1, 2 and 4 at once: no hopeful stands above the rank that it was reduced to."""
    columns = {c: Column(c) for c in elected}
    ballots: Counter[Active] = Counter()
    for weight, ranking in profile:
        active: list[Column] = []
        hopeful, highest = None, 0
        for candidate in ranking:
            if candidate in columns:
                active.append(columns[candidate])
            elif candidate in hopefuls:
                if hopeful is not None:
                    break
                hopeful, highest = candidate, reduced_to.get(candidate, 1)
            if hopeful is not None and len(active) + 1 >= highest:
                active.append(Column(hopeful, len(active) + 1))
                break
        ballots[tuple(active)] += weight
    return ballots


def _promote(ballots: Counter[Active], lot: Sequence[int], hopefuls: set[int]) -> tuple[Row, ...]:
    """Step 3. Only the ballots of a promoted, previously elected candidate ever move."""
    position = {c: index for index, c in enumerate(lot)}
    piles: defaultdict[Column, list[tuple[Active, int]]] = defaultdict(list)
    votes: Counter[Column] = Counter()
    seats: defaultdict[Column, Fraction] = defaultdict(Fraction)
    priorities: dict[Column, Fraction] = {}
    promoted: set[int] = set()

    def pass_on(pile: list[tuple[Active, int]], load: Fraction) -> None:
        arriving: Counter[Column] = Counter()
        for active, weight in pile:
            for index, column in enumerate(active):
                if column.candidate not in promoted:
                    piles[column].append((active[index + 1 :], weight))
                    arriving[column] += weight
                    break
        for column, weight in arriving.items():
            votes[column] += weight
            seats[column] += weight * load
            priorities[column] = votes[column] / (1 + seats[column])

    pass_on(list(ballots.items()), Fraction(0))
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
                if column in shown:
                    pass_on(piles.pop(column), 1 / shown[column])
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
