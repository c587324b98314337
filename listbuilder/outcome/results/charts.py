"""The geometry of the two charts: a place's exclusions, and the moves from count to list."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from counting.record import PlaceCount
from counting.result import Result

WIDTH = 1000  # of a bar's drawing, which the page stretches to fit
ROW = 10  # the height of one place in the chart of moves


@dataclass(frozen=True)
class Bar:
    name: str
    length: int
    reductions: str  # an SVG path with a mark for each
    excluded_in: int | None  # a round; None for the winner
    by_lot: bool


def bars(count: PlaceCount, names: Sequence[str]) -> list[Bar]:
    """The winner first, then the others from the last to be excluded to the first."""
    steps = len(count.decisions) + 1
    marks: defaultdict[int, set[int]] = defaultdict(set)
    found = []

    def bar(candidate: int, excluded_in: int | None, by_lot: bool) -> Bar:
        path = "".join(f"M{x} 0v10" for x in sorted(marks[candidate]))
        length = max(4, (excluded_in or steps) * WIDTH // steps)
        return Bar(names[candidate], length, path, excluded_in, by_lot)

    for number, decision in enumerate(count.decisions, 1):
        if decision.excluded:
            found.append(bar(decision.candidate, number, bool(decision.tie)))
        else:
            marks[decision.candidate].add(number * WIDTH // steps)
    return [bar(count.winner, None, False), *reversed(found)]


class Link(NamedTuple):
    start: int
    end: int

    @property
    def direction(self) -> str:
        return "level" if self.start == self.end else "up" if self.end < self.start else "down"


@dataclass(frozen=True)
class MovesChart:
    before: list[str]
    after: list[str]
    links: list[Link]

    @property
    def height(self) -> int:
        return ROW * len(self.before)


def moves_chart(result: Result) -> MovesChart | None:
    """None if nobody moved. It starts from the bare count, so it shows the moves of every stage."""
    counted, final = result.counted, result.listed
    if counted[: len(final)] == final:
        return None
    pairs = [(counted.index(p), place) for place, p in enumerate(final) if p in counted]
    rows = max([len(final), *(start + 1 for start, _ in pairs)])
    before, after = result.names(counted[:rows]), result.names(final)
    return MovesChart(
        before=before + [""] * (rows - len(before)),
        after=after + [""] * (rows - len(after)),
        links=[Link(start * ROW + ROW // 2, end * ROW + ROW // 2) for start, end in pairs],
    )
