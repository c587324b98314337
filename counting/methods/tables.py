"""The one shape in which every method's rounds are shown, on a terminal and on a page."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from counting.record import PlaceCount
from counting.table import Column, Mark, RoundTable, paper_columns, rounded


class Figure(StrEnum):
    """A column that is no candidate's."""

    QUOTA = "quota"
    NON_TRANSFERABLE = "non_transferable"
    BALLOTS = "ballots"
    PLACED = "placed"
    PRIORITY = "priority"


class Verb(StrEnum):
    ELECT = "elect"
    EXCLUDE = "exclude"
    PROMOTE = "promote"
    REDUCE = "reduce"
    TRANSFER = "transfer"  # a surplus
    NARROW = "narrow"  # to a solid coalition
    PLACE = "place"  # in the place that the table is for


class Action(NamedTuple):
    verb: Verb
    who: tuple[Column, ...]
    by_lot: bool = False


Heading = Column | Figure
Cell = Fraction | Mark


class Line(NamedTuple):
    """The figures at one moment, and what they led to. A missing cell is 0."""

    label: str
    cells: Mapping[Heading, Cell]
    actions: tuple[Action, ...]


@dataclass(frozen=True)
class Table:
    headings: tuple[Heading, ...]
    lines: tuple[Line, ...]
    decimals: int = 2

    def text(self, line: Line, heading: Heading) -> str:
        cell = line.cells.get(heading, Fraction(0))
        return cell.value if isinstance(cell, Mark) else rounded(cell, self.decimals)


# Up to this many columns, a top-down table has one for every rank, as in the paper.
FULL_WIDTH = 16


def top_down_table(count: PlaceCount, rounds: Sequence[RoundTable]) -> Table:
    """These rounds in the layout of Tables 1 to 3. A wide one omits columns that are all 0."""
    columns = paper_columns(count)
    if len(columns) > FULL_WIDTH:
        used = {column for table in rounds for row in table.rows for column in row.priorities}
        columns = [column for column in columns if column in used or not column.rank]
    lines = []
    for table in rounds:
        for index, row in enumerate(table.rows):
            cells: dict[Heading, Cell] = {}
            cells.update(row.priorities.items())
            for column in columns:
                if mark := table.mark(row, column.candidate):
                    cells[column] = mark
            actions = [Action(Verb.PROMOTE, row.promotions)]
            if index == len(table.rows) - 1:
                candidate, rank, excluded, tie = table.decision
                lowest = Column(candidate, 0 if excluded else rank)
                actions.append(
                    Action(Verb.EXCLUDE if excluded else Verb.REDUCE, (lowest,), tie > 0)
                )
                if table.number == len(count.decisions):
                    actions.append(Action(Verb.PLACE, (Column(count.winner),)))
            lines.append(Line(table.label(index), cells, tuple(actions)))
    return Table(tuple(columns), tuple(lines))
