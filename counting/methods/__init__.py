"""The methods that the paper compares top-down Phragmén with, and how to run any of them."""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import islice
from typing import Any

from counting.droop import Certificate, Gap, Shortfall, certify
from counting.errors import CountingError
from counting.listing import Progress, count
from counting.methods import by_parts, coalitions, phragmen, stv
from counting.methods.contest import Contest
from counting.methods.tables import CountTable, Log
from counting.result import Result


class Kind(Enum):
    """What a method makes, and so how its `count` is called."""

    FROM_TOP = auto()  # a list: count(contest, settled, log) yields the next places from the top
    FROM_BOTTOM = auto()  # the same, from the bottom
    SET = auto()  # count(contest, seats, log) returns the winners
    SINGLE = auto()  # the same, for one seat


@dataclass(frozen=True)
class Method:
    name: str
    title: str
    kind: Kind
    count: Callable[..., Any]
    decimals: int = 2

    @property
    def makes_list(self) -> bool:
        return self.kind in (Kind.FROM_TOP, Kind.FROM_BOTTOM)


# The official count. It writes no log, so `run` calls it in a way of its own.
TOP_DOWN = Method("top-down", "Top-down Phragmén", Kind.FROM_TOP, count)

# The slow ones come last, since a comparison shows results as they come.
METHODS = {
    method.name: method
    for method in [
        TOP_DOWN,
        Method("bottom-up", "Bottom-up Phragmén", Kind.FROM_BOTTOM, phragmen.bottom_up),
        Method(
            "rosenstiel", "Rosenstiel's bottom-up STV", Kind.FROM_BOTTOM, stv.rosenstiel, decimals=5
        ),
        Method("otten", "Otten's top-down STV", Kind.FROM_TOP, stv.otten, decimals=5),
        Method("refinement", "Solid coalition refinement", Kind.FROM_TOP, coalitions.refinement),
        Method("approval-phragmen", "Approval Phragmén", Kind.FROM_TOP, phragmen.approval),
        Method("top-down-by-parts", "Top-down by parts", Kind.FROM_TOP, by_parts.top_down_by_parts),
        Method("irv", "Instant runoff", Kind.SINGLE, stv.instant_runoff),
        Method("stv", "Scottish STV", Kind.SET, stv.scottish, decimals=5),
        Method("quota-phragmen", "Quota-based Phragmén", Kind.SET, phragmen.quota_based),
        Method(
            "top-down-prose",
            "Top-down Phragmén, by the paper's prose",
            Kind.FROM_TOP,
            phragmen.top_down_prose,
        ),
    ]
}


def silent(done: int, total: int) -> None:
    pass


@dataclass(frozen=True)
class Outcome:
    """A list from the top, or the elected in the order of their election."""

    order: tuple[int, ...]
    droop: Certificate  # of a list for every length, of the elected for that number of seats
    rounds_by_lot: int


def run(
    method: Method, contest: Contest, places: int | None = None, progress: Progress = silent
) -> Outcome:
    """Fill the top `places` of a list, or all; or, by a method that elects a set, so many seats."""
    if method.kind is Kind.SET and places is None:
        raise CountingError(f"{method.title} elects a set, so it needs the number of seats.")
    if method.kind is Kind.SINGLE and places not in (None, 1):
        raise CountingError(f"{method.title} elects one candidate, not {places}.")
    standing = len(contest.lot)
    places = 1 if method.kind is Kind.SINGLE else min(places or standing, standing)
    if method is TOP_DOWN:
        result = count(contest.ballots, places, lot=contest.named(contest.lot), progress=progress)
        return top_down_outcome(result, contest, places)

    order: list[int] = []
    needed = standing if method.kind is Kind.FROM_BOTTOM else places
    log = Log(pulse=lambda: progress(len(order), needed))
    if not method.makes_list:
        order = method.count(contest, places, log)
        return Outcome(tuple(order), certify_set(order, contest), log.rounds_by_lot)
    for candidate in islice(method.count(contest, (), log), needed):
        order.append(candidate)
    listed = tuple(order[::-1] if method.kind is Kind.FROM_BOTTOM else order)[:places]
    return Outcome(listed, certify(listed, contest.coalitions, contest.valid), log.rounds_by_lot)


def top_down_outcome(result: Result, contest: Contest, places: int) -> Outcome:
    """The top of an official count as it was counted, before the guard and any composing."""
    order = result.counted[:places]
    by_lot = sum(len(tie.rounds) for tie in result.ties if tie.place <= places)
    return Outcome(order, certify(order, contest.coalitions, contest.valid), by_lot)


def certify_set(elected: Sequence[int], contest: Contest) -> Certificate:
    """The Droop certificate for this number of seats, and no other."""
    seats, inside = len(elected), set(elected)
    owed = {c: due for c in contest.coalitions if (due := c.owed(seats, contest.valid))}
    shortfalls = tuple(
        Shortfall(coalition, (Gap(seats, due, has),))
        for coalition, due in owed.items()
        if (has := len(inside.intersection(coalition.candidates))) < due
    )
    return Certificate(seats, len(owed), shortfalls)


def replay(
    method: Method, contest: Contest, order: Sequence[int], number: int, wanted: Container[int]
) -> tuple[CountTable, int]:
    """The wanted rounds of one count, and how many rounds it has.

    That is the count for place `number` of the list `order`, or for `number` seats.
    """
    log = Log(wanted)
    if not method.makes_list:
        method.count(contest, number, log)
        return log.table(None, method.decimals), log.rounds
    if method.kind is Kind.FROM_TOP:
        winner = next(method.count(contest, order[: number - 1], log))
    else:
        winner = next(method.count(contest, contest.without(order[:number]), log))
    return log.table(winner, method.decimals), log.rounds
