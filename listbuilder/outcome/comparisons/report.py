"""A comparison's findings with names in place of numbers, ready for the templates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.text import get_text_list
from django.utils.translation import gettext as _

from counting.methods.catalogue import TOP_DOWN, Kind
from counting.methods.comparison import Finding
from listbuilder.outcome.comparisons.words import WORDS


def name_list(names: Sequence[str], candidates: Iterable[int]) -> str:
    return str(get_text_list([names[c] for c in candidates], _("and")))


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
