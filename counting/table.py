"""One round as the paper's Tables 1 to 3 print it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from string import ascii_lowercase
from typing import NamedTuple

from counting.record import Decision


class Column(NamedTuple):
    """A previously elected candidate (rank 0), or a hopeful at one rank: the paper's A2."""

    candidate: int
    rank: int = 0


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

    def priority(self, candidate: int) -> Fraction:
        """A candidate's priority when promoted, or for L when the round ended."""
        row = next(row for row in reversed(self.rows) if candidate not in row.promoted_before)
        own = (value for column, value in row.priorities.items() if column.candidate == candidate)
        return max(own, default=Fraction(0))


def two_decimals(priority: Fraction) -> str:
    """A priority as the paper prints it: rounded half up, with no zeros at the end."""
    whole, hundredths = divmod(int(priority * 100 + Fraction(1, 2)), 100)
    return f"{whole}.{hundredths:02}".rstrip("0").rstrip(".")
