"""What a comparison finds out about one method: its results, and the paradoxes that they show."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from counting.errors import CountingError
from counting.listing import Progress
from counting.methods import METHODS, Kind, Method, Outcome, run, silent
from counting.methods.contest import Contest
from counting.parts import split
from counting.result import dump_certificate, load_certificate

VERSION = 1
STEPS = 100


class Unseating(NamedTuple):
    """The Alabama paradox: elected with `seats`, but not with one seat more."""

    seats: int
    unseated: tuple[int, ...]


class Incoherence(NamedTuple):
    """The new state paradox: ballots that rank none of a group change who wins its seats."""

    seats: int
    group: tuple[int, ...]
    together: tuple[int, ...]  # the group's winners when all the ballots are counted
    alone: tuple[int, ...]  # the winners of as many seats on the group's ballots alone


@dataclass(frozen=True)
class Finding:
    method: Method
    outcomes: tuple[Outcome, ...]  # one list, or the elected for one seat, two seats and so on
    incoherences: tuple[Incoherence, ...] = ()

    @property
    def most_seats(self) -> int:
        return len(self.outcomes[-1].order)

    def winners(self, seats: int) -> tuple[int, ...]:
        return self.outcomes[0 if self.method.makes_list else seats - 1].order[:seats]

    @property
    def holds(self) -> bool:
        return all(outcome.droop.holds for outcome in self.outcomes)

    @property
    def short_at(self) -> list[int]:
        """The numbers of places or seats at which some coalition has less than it is owed."""
        shortfalls = (s for outcome in self.outcomes for s in outcome.droop.shortfalls)
        return sorted({gap.places for shortfall in shortfalls for gap in shortfall.gaps})

    @property
    def unseatings(self) -> list[Unseating]:
        return [
            Unseating(len(fewer.order), lost)
            for fewer, more in pairwise(self.outcomes)
            if (lost := tuple(c for c in fewer.order if c not in more.order))
        ]


def examine(
    method: Method, contest: Contest, places: int | None = None, progress: Progress = silent
) -> Finding:
    """Count by this method, and again for each group of candidates with voters of its own.

    A set method is run for every number of seats up to one more than `places`.
    """
    groups = split(contest.profile)
    groups = [group for group in groups if len(group) > 1] if len(groups) > 1 else []
    if method.kind is Kind.SET and places:
        places += 1

    sizes = [len(candidates) ** 2 for candidates in [contest.lot, *groups]]

    def share(index: int) -> Progress:
        return _part(progress, sum(sizes[:index]), sizes[index], sum(sizes))

    finding = _count(method, contest, places, share(0))
    incoherences: list[Incoherence] = []
    for index, group in enumerate(groups, 1):
        part = contest.part(group)
        incoherences += _incoherences(finding, group, _count(method, part, places, share(index)))
    return replace(finding, incoherences=tuple(sorted(incoherences)))


def _count(method: Method, contest: Contest, places: int | None, progress: Progress) -> Finding:
    if method.kind is not Kind.SET:
        return Finding(
            method, (run(method, contest, places if method.makes_list else 1, progress),)
        )
    most = min(places or len(contest.lot), len(contest.lot))
    outcomes = (run(method, contest, n + 1, _part(progress, n, 1, most)) for n in range(most))
    return Finding(method, tuple(outcomes))


def _part(progress: Progress, before: int, size: int, whole: int) -> Progress:
    """Reports one count's progress as a part of the whole work."""
    return lambda done, total: progress(
        before * STEPS + size * STEPS * done // (total or 1), whole * STEPS
    )


def _incoherences(whole: Finding, group: tuple[int, ...], part: Finding) -> Iterator[Incoherence]:
    before: list[int] = []
    for seats in range(1, whole.most_seats + 1):
        together = sorted(set(whole.winners(seats)).intersection(group))
        alone = sorted(part.winners(len(together))) if together else []
        if together not in (alone, before):
            yield Incoherence(seats, group, tuple(together), tuple(alone))
        before = together


def dump_finding(finding: Finding) -> dict[str, Any]:
    """The stored form, as JSON data. Every later release must open every version."""
    return {
        "version": VERSION,
        "method": finding.method.name,
        "outcomes": [
            [outcome.order, dump_certificate(outcome.droop), outcome.rounds_by_lot]
            for outcome in finding.outcomes
        ],
        "incoherences": finding.incoherences,
    }


def load_finding(data: dict[str, Any]) -> Finding:
    if data["version"] > VERSION:
        raise CountingError("This comparison was stored by a newer release of listbuilder.")
    return Finding(
        METHODS[data["method"]],
        tuple(
            Outcome(tuple(order), load_certificate(droop), by_lot)
            for order, droop, by_lot in data["outcomes"]
        ),
        tuple(
            Incoherence(seats, tuple(group), tuple(together), tuple(alone))
            for seats, group, together, alone in data["incoherences"]
        ),
    )
