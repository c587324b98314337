"""The log in which a method writes its rounds, and the one kind of table that shows them."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from counting.record import PlaceCount
from counting.rounds import Column, Mark, RoundTable, paper_columns, rounded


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
class CountTable:
    headings: tuple[Heading, ...]
    lines: tuple[Line, ...]
    decimals: int = 2

    def text(self, line: Line, heading: Heading) -> str:
        cell = line.cells.get(heading, Fraction(0))
        return cell.value if isinstance(cell, Mark) else rounded(cell, self.decimals)


# Up to this many columns, a top-down table has one for every rank, as in the paper.
FULL_WIDTH = 16


def top_down_table(count: PlaceCount, rounds: Sequence[RoundTable]) -> CountTable:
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
    return CountTable(tuple(columns), tuple(lines))


# A round's figures, by candidate or for a column of another kind.
Figures = Mapping[int, Cell] | Mapping[int | Figure, Cell]


class Log:
    """Counts the rounds, and works out the figures of the `wanted` ones only."""

    def __init__(self, wanted: Container[int] = (), pulse: Callable[[], None] = lambda: None):
        self.wanted = wanted
        self.pulse = pulse
        self.rounds = 0
        self.rounds_by_lot = 0
        self.winner_by_lot = False
        self.lines: list[Line] = []

    def round(self, figures: Callable[[], Figures], *actions: Action) -> None:
        """Record a round: the figures as they stand now, and what is about to be done."""
        self.pulse()
        self.rounds += 1
        self.rounds_by_lot += any(action.by_lot for action in actions)
        if self.rounds in self.wanted:
            cells: dict[Heading, Cell] = {
                key if isinstance(key, Figure) else Column(key): cell
                for key, cell in figures().items()
            }
            self.lines.append(Line(str(self.rounds), cells, actions))

    def mark_by_lot(self) -> None:
        """The lot chose the winner from among those whom the last round elected."""
        self.rounds_by_lot += 1
        self.winner_by_lot = True

    def table(self, winner: int | None, decimals: int) -> CountTable:
        """The wanted rounds. The count's last round also says who took the place."""
        lines = list(self.lines)
        if winner is not None and lines and self.rounds in self.wanted:
            actions = lines[-1].actions
            if not any(action.verb is Verb.PLACE for action in actions):
                place = act(Verb.PLACE, [winner], self.winner_by_lot)
                lines[-1] = lines[-1]._replace(actions=(*actions, place))
        used = {heading for line in lines for heading in line.cells}
        candidates = sorted(heading for heading in used if isinstance(heading, Column))
        return CountTable((*candidates, *(f for f in Figure if f in used)), tuple(lines), decimals)


def act(verb: Verb, candidates: Iterable[int], by_lot: bool = False) -> Action:
    return Action(verb, tuple(map(Column, candidates)), by_lot)
