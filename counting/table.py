"""One round as the paper's Tables 1 to 3 print it."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from string import ascii_lowercase
from typing import NamedTuple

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
