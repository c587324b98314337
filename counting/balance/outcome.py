"""What the balance rules did, and why, as data. Pages put it into words and hide a private tag.

A person is an index into the ballots' candidates or, after them, into `Balanced.outsiders`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from counting.balance.rules import Balance, describe_rule
from counting.droop import Certificate
from counting.record import PlaceCount, Tie


class Kind(StrEnum):
    RULE = "rule"
    FIXED = "fixed"
    STEP_DOWN = "step_down"
    LEFT = "left"


class Cause(NamedTuple):
    kind: Kind
    subject: int  # for a rule its index in `Balance.rules`, and otherwise the person


class How(StrEnum):
    """How a place was filled."""

    COUNTED = "counted"  # by the highest name left on the counted list
    FIXED = "fixed"
    STEP_DOWN = "step_down"
    HIGHEST_ABLE = "highest_able"  # "reorder" passed somebody over
    ONLY_ABLE = "only_able"  # "recount" had one hopeful, and so nothing to count
    RECOUNTED = "recounted"


@dataclass(frozen=True)
class Placement:
    place: int
    person: int
    how: How
    causes: tuple[Cause, ...] = ()  # why it did not simply go to the counted list's next name
    passed_over: int | None = None  # the highest name left without a fixed place, if not able
    recount: PlaceCount | None = None  # its `place` leaves out fixed names who are not in the count


@dataclass(frozen=True)
class Move:
    """Somebody's place at each stage; None where they have none."""

    person: int
    elected: int | None  # after the count and the guard
    counted: int | None  # on the counted list, after others left or stepped down
    final: int | None
    causes: tuple[Cause, ...]  # empty if nothing moved them, be they on the list or below its end


@dataclass(frozen=True)
class Dropped:
    """A condition of a soft or waived rule that could not be kept: on places `first` to `last`."""

    rule: int
    first: int
    last: int
    person: int | None = None  # for max_drop, who is not within those places


class Rejection(NamedTuple):
    candidate: int
    ballots: int  # that rank Re-Open Nominations above them


@dataclass(frozen=True)
class Balanced:
    rules: Balance
    outsiders: tuple[str, ...]  # fixed names that are not on the ballot
    reopen: int | None
    rejected: tuple[Rejection, ...]
    left: tuple[int, ...]
    elected: tuple[int, ...]  # everybody in the count, after the count and the guard
    count_droop: Certificate  # of `elected`
    count_ballots: int  # that rank somebody in the count: the V of `count_droop` and the guard
    final_ballots: int  # that rank somebody on the counted list: the V of the second certificate
    counted: tuple[int, ...]  # the counted list
    placements: tuple[Placement, ...] = field(repr=False)
    moves: tuple[Move, ...] = field(repr=False)  # the final list, then the rest of `elected`
    dropped: tuple[Dropped, ...]

    def ties(self) -> Iterator[Tie]:
        """The ties that the lot decided in recounted places, by their place on the final list."""
        for placement in self.placements:
            for tie in placement.recount.ties() if placement.recount else ():
                yield replace(tie, place=placement.place)


def describe_cause(cause: Cause, rules: Balance, names: Sequence[str]) -> str:
    if cause.kind == Kind.RULE:
        return f"rule {cause.subject + 1} ({describe_rule(rules.rules[cause.subject])})"
    what = {Kind.FIXED: "has a fixed place", Kind.STEP_DOWN: "stepped down", Kind.LEFT: "left"}
    return f"{names[cause.subject]} {what[kind_to_tell(cause, rules, names)]}"


def kind_to_tell(cause: Cause, rules: Balance, names: Sequence[str]) -> Kind:
    """A fixed place that moved up is recorded as a step down, but nobody asked for it."""
    unasked = cause.kind == Kind.STEP_DOWN and rules.moved_up(names[cause.subject])
    return Kind.FIXED if unasked else cause.kind
