"""The geometry of the chart of who moves where: a column for each list, a line for each name."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.text import Truncator
from rich.cells import cell_len

from listbuilder.outcome.comparisons.report import MethodReport

LETTER = 7
MOST_LETTERS = 26
COLUMN = 126
HEADINGS_HEIGHT = 64
ROW = 28
LINE_OF_TEXT = 15


@dataclass(frozen=True)
class Track:
    candidate: int
    name: str
    number: int  # in the order of the first list, then of those who are not on it
    points: list[tuple[int, int]]  # on the lists that have this candidate
    path: str
    y: int
    moves: bool

    @property
    def label(self) -> str:
        """The tables beside the chart have the whole name."""
        return Truncator(self.name).chars(MOST_LETTERS)


@dataclass(frozen=True)
class Chart:
    width: int
    height: int
    headings: list[tuple[int, int, str]]
    tracks: list[Track]
    cut: int | None  # where the lists end, if some have names that others lack
    names_end: int


def moves_chart(lists: Sequence[MethodReport]) -> Chart:
    names, places = lists[0].names, len(lists[0].order)
    everyone = list(dict.fromkeys(c for report in lists for c in report.order))
    # Many scripts have letters twice as wide as the Latin ones.
    letters = max(cell_len(names[c][:MOST_LETTERS]) for c in everyone)
    names_end = max(LETTER * letters + 24, COLUMN // 2)
    xs = [names_end + 20 + COLUMN * index for index in range(len(lists))]
    # Below the end of a list stand those whom it leaves out, so that no line breaks off.
    columns = [[*each.order, *(c for c in everyone if c not in each.order)] for each in lists]
    tracks = []
    for number, candidate in enumerate(everyone, 1):
        rows = [column.index(candidate) for column in columns]
        points = [(x, _y(row)) for x, row in zip(xs, rows, strict=True)]
        curves = [
            f"C{x1 + COLUMN // 2} {y1} {x1 + COLUMN // 2} {y2} {x2} {y2}"
            for (x1, y1), (x2, y2) in pairwise(points)
        ]
        tracks.append(
            Track(
                candidate,
                names[candidate],
                number,
                [point for point, row in zip(points, rows, strict=True) if row < places],
                f"M{xs[0]} {points[0][1]}{''.join(curves)}",
                points[0][1],
                moves=len(set(rows)) > 1,
            )
        )
    headings = [
        (x, HEADINGS_HEIGHT - 14 - LINE_OF_TEXT * up, line)
        for x, report in zip(xs, lists, strict=True)
        for up, line in enumerate(reversed(textwrap.wrap(report.title, 16)))
    ]
    cut = _y(places) - ROW // 2 if len(everyone) > places else None
    return Chart(xs[-1] + COLUMN // 2, _y(len(everyone)), headings, tracks, cut, names_end)


def _y(row: int) -> int:
    return HEADINGS_HEIGHT + ROW // 2 + ROW * row
