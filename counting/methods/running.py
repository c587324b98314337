"""Runs any method on a contest, certifies what it gives, and replays its rounds."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass
from importlib import import_module
from itertools import islice
from types import ModuleType

from counting.droop import Certificate, Gap, Shortfall, certify
from counting.errors import CountingError
from counting.listing import count
from counting.methods.catalogue import TOP_DOWN, Kind, Method
from counting.methods.contest import Contest
from counting.methods.log import Log
from counting.methods.tables import Table
from counting.result import Result

# Called with the work done and the work in all, in every round. To cancel, raise from it.
Progress = Callable[[int, int], None]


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
        order = _module(method).elect(contest, places, log)
        return Outcome(tuple(order), certify_set(order, contest), log.rounds_by_lot)
    for candidate in islice(_places(method, contest, (), log), needed):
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
) -> tuple[Table, int]:
    """The wanted rounds of one count, and how many rounds it has.

    That is the count for place `number` of the list `order`, or for `number` seats.
    """
    log = Log(wanted)
    if not method.makes_list:
        _module(method).elect(contest, number, log)
        return log.table(None, method.decimals), log.rounds
    if method.kind is Kind.FROM_TOP:
        winner = next(_places(method, contest, order[: number - 1], log))
    else:
        winner = next(_places(method, contest, contest.without(order[:number]), log))
    return log.table(winner, method.decimals), log.rounds


def _places(method: Method, contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    places: Iterator[int] = _module(method).places(contest, settled, log)
    return places


def _module(method: Method) -> ModuleType:
    return import_module(f"counting.methods.{method.name.replace('-', '_')}")
