"""A comparison's findings, rounds and chart, ready for the templates."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from django.utils.text import Truncator, get_text_list
from django.utils.translation import gettext_lazy as _
from rich.cells import cell_len

from counting.methods import TOP_DOWN, Kind
from counting.methods.comparison import Finding
from counting.methods.tables import CountTable, Figure, Heading, Line, Verb
from counting.rounds import Column, Mark, exact
from listbuilder.core.texts import Text

# A table with more columns than this leaves out whoever was excluded before its first round.
FULL_WIDTH = 12

# The chart, in pixels and letters.
LETTER = 7
MOST_LETTERS = 26
COLUMN = 126
HEADING_LETTERS = 12  # in a line; more would run into the next column
HEADINGS_HEIGHT = 64
ROW = 28
LINE_OF_TEXT = 15


class Words(NamedTuple):
    """A method's title, and its rule in a sentence."""

    title: Text
    rule: Text


# In the order of the page: a method stands next to those most like it.
WORDS = {
    "top-down": Words(
        _("Top-down Phragmén"),
        _("The official count. It fills each place in turn, given those above it."),
    ),
    "top-down-by-parts": Words(
        _("Top-down by parts"),
        _(
            "Counts and guards each group of candidates that no ballot links to another, then "
            "merges their lists by strength. With one group it is the guarded official count."
        ),
    ),
    "top-down-prose": Words(
        _("Top-down, by the prose"),
        _(
            "Follows the paper’s description rather than its six steps: each of a hopeful’s "
            "coalitions is counted on its own."
        ),
    ),
    "otten": Words(
        _("Otten’s top-down STV"),
        _("For each place, runs STV for that many seats and excludes nobody already placed."),
    ),
    "refinement": Words(
        _("Solid coalition refinement"),
        _(
            "Gives each place to the group of like-minded voters with the most ballots for each "
            "place it would then hold."
        ),
    ),
    "bottom-up": Words(
        _("Bottom-up Phragmén"),
        _("Elects all but one by Phragmén’s priorities. The one left over takes the lowest place."),
    ),
    "rosenstiel": Words(
        _("Rosenstiel’s bottom-up STV"),
        _("Elects all but one by STV. The one left over takes the lowest place."),
    ),
    "approval-phragmen": Words(
        _("Approval Phragmén"),
        _("Takes every name on a ballot as approved, and ignores their order."),
    ),
    "irv": Words(
        _("Instant runoff"),
        _("Excludes the candidate with the fewest votes until one is left."),
    ),
    "stv": Words(
        _("Scottish STV"),
        _("The single transferable vote, by the rules for Scottish council elections."),
    ),
    "quota-phragmen": Words(
        _("Quota-based Phragmén"),
        _(
            "Elects whoever’s priority exceeds a quota. Otherwise it excludes the lowest and "
            "starts again."
        ),
    ),
}

FIGURES = {
    Figure.QUOTA: _("Quota"),
    Figure.NON_TRANSFERABLE: _("Non-transferable"),
    Figure.BALLOTS: _("Ballots"),
    Figure.PLACED: _("Already placed"),
    Figure.PRIORITY: _("Priority"),
}
MARKS = {Mark.ELECTED: _("elected"), Mark.EXCLUDED: _("excluded")}
ACTIONS = {
    Verb.ELECT: _("Elect %(names)s"),
    Verb.EXCLUDE: _("Exclude %(names)s"),
    Verb.TRANSFER: _("Transfer the surplus of %(names)s"),
    Verb.NARROW: _("Narrow to %(names)s"),
    Verb.PLACE: _("%(names)s takes the place"),
}


def name_list(names: Sequence[str], candidates: Iterable[int]) -> str:
    return str(get_text_list([names[c] for c in candidates], str(_("and"))))


@dataclass(frozen=True)
class MethodReport:
    finding: Finding
    names: Sequence[str]

    @property
    def name(self) -> str:
        return self.finding.method.name

    @property
    def title(self) -> str:
        return str(WORDS[self.name].title)

    @property
    def rule(self) -> str:
        return str(WORDS[self.name].rule)

    @property
    def official(self) -> bool:
        return self.finding.method is TOP_DOWN

    @property
    def makes_list(self) -> bool:
        return self.finding.method.makes_list

    @property
    def order(self) -> tuple[int, ...]:
        return self.finding.outcomes[0].order

    @property
    def first_count(self) -> int:
        """The place or the number of seats whose rounds a reader would look at first."""
        return len(self.order) if self.finding.method.kind is Kind.FROM_BOTTOM else 1

    @property
    def used_lot(self) -> bool:
        return any(outcome.rounds_by_lot for outcome in self.finding.outcomes)

    def shortfalls(self) -> list[dict[str, Any]]:
        """Each coalition that has too few, at the first size where it does."""
        found = [s for outcome in self.finding.outcomes for s in outcome.droop.shortfalls]
        return [
            {
                "names": name_list(self.names, shortfall.coalition.candidates),
                "ballots": shortfall.coalition.ballots,
                "gap": shortfall.gaps[0],
                "later": [gap.places for gap in shortfall.gaps[1:]],
            }
            for shortfall in sorted(found, key=lambda shortfall: shortfall.gaps[0].places)
        ]

    def unseatings(self) -> list[dict[str, Any]]:
        return [
            {"seats": seats, "more": seats + 1, "names": name_list(self.names, unseated)}
            for seats, unseated in self.finding.unseatings
        ]

    def incoherences(self) -> list[dict[str, Any]]:
        return [
            {
                "seats": case.seats,
                "group": name_list(self.names, case.group),
                "together": name_list(self.names, case.together),
                "alone": name_list(self.names, case.alone),
            }
            for case in self.finding.incoherences
        ]

    def seats(self) -> list[dict[str, Any]]:
        """For a set method, what each further seat changes."""
        rows = []
        before: Sequence[int] = ()
        for seats, outcome in enumerate(self.finding.outcomes, 1):
            rows.append(
                {
                    "seats": seats,
                    "gain": name_list(self.names, (c for c in outcome.order if c not in before)),
                    "lose": name_list(self.names, (c for c in before if c not in outcome.order)),
                    "holds": outcome.droop.holds,
                }
            )
            before = outcome.order
        return rows


def reports(findings: Mapping[str, Finding], names: Sequence[str]) -> list[MethodReport]:
    return [MethodReport(findings[name], names) for name in WORDS if name in findings]


def side_by_side(lists: Sequence[MethodReport]) -> list[list[dict[str, Any]]]:
    """A row for each place. Each name says how far it stands from its place on the first list."""
    if not lists:
        return []
    first = {c: place for place, c in enumerate(lists[0].order)}
    return [
        [
            {
                "method": report.name,
                "name": report.names[c],
                "new": c not in first,
                "up": max(first.get(c, place) - place, 0),
                "down": max(place - first.get(c, place), 0),
            }
            for report, c in zip(lists, row, strict=True)
        ]
        for place, row in enumerate(zip(*(report.order for report in lists), strict=True))
    ]


def rounds_context(
    table: CountTable, names: Sequence[str], first: Sequence[int], *, fractions: bool
) -> dict[str, Any]:
    """A wide table begins with the quota and the `first` candidates, so that they show first."""
    headings = list(table.headings)
    if len(headings) > FULL_WIDTH:
        leading = [h for h in [Figure.QUOTA, *map(Column, first)] if h in headings]
        headings = leading + [h for h in headings if h not in leading]
        headings = [h for h in headings if table.lines[0].cells.get(h) is not Mark.EXCLUDED]

    def cell(line: Line, heading: Heading) -> dict[str, Any]:
        value = line.cells.get(heading)
        if isinstance(value, Mark):
            return {"mark": MARKS[value]}
        if value is None:
            return {"text": ""}
        return {
            "text": exact(value) if fractions else table.text(line, heading),
            "acted_on": any(heading in action.who for action in line.actions),
        }

    return {
        "headings": [FIGURES[h] if isinstance(h, Figure) else names[h.candidate] for h in headings],
        "hides_excluded": len(headings) < len(table.headings),
        "rows": [
            {
                "label": line.label,
                "cells": [cell(line, heading) for heading in headings],
                "actions": [
                    (ACTIONS[verb] % {"names": name_list(names, (c for c, _ in who))}, by_lot)
                    for verb, who, by_lot in line.actions
                ],
            }
            for line in table.lines
        ],
    }


@dataclass(frozen=True)
class Track:
    candidate: int
    name: str
    points: list[tuple[int, int, int]]  # x, y and place, on the lists that have this candidate
    path: str
    first_y: int
    last_y: int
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
    names_end: int  # the names stand on both sides
    names_start: int


def moves_chart(lists: Sequence[MethodReport]) -> Chart:
    """Who moves where: a column for each list, and a line for each name."""
    names, places = lists[0].names, len(lists[0].order)
    everyone = list(dict.fromkeys(c for report in lists for c in report.order))
    # Many scripts have letters twice as wide as the Latin ones.
    letters = max(cell_len(names[c][:MOST_LETTERS]) for c in everyone)
    names_end = max(LETTER * letters + 24, COLUMN // 2)
    xs = [names_end + 20 + COLUMN * index for index in range(len(lists))]
    # Below the end of a list stand those whom it leaves out, so that no line breaks off.
    columns = [[*each.order, *(c for c in everyone if c not in each.order)] for each in lists]
    tracks = []
    for candidate in everyone:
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
                [(x, _y(row), row + 1) for x, row in zip(xs, rows, strict=True) if row < places],
                f"M{xs[0]} {points[0][1]}{''.join(curves)}",
                points[0][1],
                points[-1][1],
                moves=len(set(rows)) > 1,
            )
        )
    headings = [
        (x, HEADINGS_HEIGHT - 14 - LINE_OF_TEXT * up, line)
        for x, report in zip(xs, lists, strict=True)
        for up, line in enumerate(
            reversed(textwrap.wrap(report.title, HEADING_LETTERS, break_on_hyphens=False))
        )
    ]
    cut = _y(places) - ROW // 2 if len(everyone) > places else None
    width = xs[-1] + xs[0]
    return Chart(width, _y(len(everyone)), headings, tracks, cut, names_end, width - names_end)


def _y(row: int) -> int:
    return HEADINGS_HEIGHT + ROW // 2 + ROW * row
