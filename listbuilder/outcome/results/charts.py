"""The geometry of the chart of the moves from count to list."""

from dataclasses import dataclass
from typing import NamedTuple

from counting.result import Result

ROW = 10  # the height of one place in the chart of moves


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
