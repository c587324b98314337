"""Every rule comes down to conditions of one form: so many of these people in these places."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from math import ceil
from typing import NamedTuple, assert_never

from counting.composition.outcome import Cause, Kind
from counting.composition.rules import Alternate, Block, MaxDrop, Percent, Places, Rule, Top


class Condition(NamedTuple):
    cause: Cause
    holders: frozenset[int]
    first: int
    last: int
    least: int
    most: int

    @property
    def is_deadline(self) -> bool:
        """Whether it says only that one person must be placed by place `last`."""
        return len(self.holders) == self.first == self.least == 1 <= self.most


def pin_conditions(pins: Mapping[Cause, int]) -> list[Condition]:
    return [Condition(c, frozenset([c.subject]), place, place, 1, 1) for c, place in pins.items()]


def rule_conditions(
    index: int,
    rule: Rule,
    holders: Mapping[str, frozenset[int]],
    counted: Sequence[int],
    pins: Mapping[Cause, int],
    length: int,
) -> list[Condition]:
    """A rule's conditions, from the top."""
    cause = Cause(Kind.RULE, index)
    if not isinstance(rule, MaxDrop):
        return [Condition(cause, holders[rule.tag], *span) for span in _spans(rule, length)]
    pinned = {pin.subject for pin in pins}
    people = [person for person in counted if person not in pinned]
    places = sorted(set(range(1, length + 1)) - set(pins.values()))
    limits = zip(people, places[rule.max_drop :], strict=False)
    return [Condition(cause, frozenset([person]), 1, limit, 1, 1) for person, limit in limits]


def _spans(
    rule: Top | Block | Places | Percent | Alternate, length: int
) -> Iterator[tuple[int, int, int, int]]:
    """The first and last place of each condition, with the least and most holders in them."""
    match rule:
        case Top():
            if last := min(rule.top, length):
                yield 1, last, rule.at_least or 0, _most(rule)
        case Block():
            for first in range(1, length + 1, rule.block):
                size = min(rule.block, length - first + 1)
                yield (
                    first,
                    first + size - 1,
                    (rule.at_least or 0) * size // rule.block,
                    _most(rule),
                )
        case Places():
            for place in range(1, length + 1):
                if isinstance(rule.places, str):
                    reserved = rule.places == ("odd" if place % 2 else "even")
                else:
                    reserved = place in rule.places
                if reserved:
                    yield place, place, 1, 1
        case Percent():
            share = Fraction(str(rule.percent)) / 100  # the decimal as it was written
            for last in range(rule.start, length + 1):
                yield 1, last, ceil(share * last), last
        case Alternate():
            for first in range(1, length):
                yield first, first + 1, 1, 1
        case _:
            assert_never(rule)


def _most(rule: Top | Block) -> int:
    if rule.at_most is not None:
        return rule.at_most
    return rule.top if isinstance(rule, Top) else rule.block
