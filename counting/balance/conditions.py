"""From rules to conditions of one form: so many of these people in these places.

Every hard condition is kept, and then as many soft ones as can be, in their order.
"""

import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import get_close_matches
from fractions import Fraction
from math import ceil
from typing import assert_never

from counting.balance import rules as kinds
from counting.balance.outcome import Cause, Dropped, Kind
from counting.balance.search import Field, Order, Search
from counting.balance.solver import Condition, TooHardError
from counting.names import name_key


@dataclass(frozen=True)
class People:
    """The names in the rules, as indexes into `names`. Those who left have no fixed place."""

    names: tuple[str, ...]  # the candidates, then the fixed names that are not among them
    reopen: int | None
    left: frozenset[int]
    holders: Mapping[str, frozenset[int]]
    fixed: Mapping[int, int]
    step_down: Mapping[int, int]

    def pins(self, counted: Sequence[int]) -> dict[Cause, int]:
        """The fixed places and steps down. Only somebody who has a place can step down."""
        placed = {*counted, *self.fixed}
        down = {person: place for person, place in self.step_down.items() if person in placed}
        pins = {Cause(Kind.FIXED, p): place for p, place in self.fixed.items() if p not in down}
        pins |= {Cause(Kind.STEP_DOWN, person): place for person, place in down.items()}
        return dict(sorted(pins.items(), key=lambda pin: (pin[1], pin[0].subject)))


def match_people(rules: kinds.Balance, candidates: Sequence[str]) -> People:
    names = _Names(candidates)
    reopen = None if rules.reopen is None else names.number(rules.reopen, "“reopen”")
    # By place, so that nobody's number depends on the order of a table's keys.
    for name in sorted(rules.fixed, key=lambda name: (rules.fixed[name], name)):
        names.add_if_new(name)

    def person(name: str, where: str) -> int:
        number = names.number(name, where)
        if number == reopen:
            raise kinds.BalanceError(f"{where} names “{name}”, which is not a person.")
        return number

    left = frozenset(person(name, "“left”") for name in rules.left)

    def places(table: Mapping[str, int], where: str) -> dict[int, int]:
        found: dict[int, int] = {}
        for name, place in table.items():
            if (number := person(name, where)) in found:
                raise kinds.BalanceError(f"{where} names “{names.names[number]}” twice.")
            found[number] = place
        return {number: place for number, place in found.items() if number not in left}

    holders = {
        tag: frozenset(person(name, f"The tag “{tag}”") for name in tagged)
        for tag, tagged in rules.tags.items()
    }
    fixed, step_down = places(rules.fixed, "[fixed]"), places(rules.step_down, "[step_down]")
    return People(tuple(names.names), reopen, left, holders, fixed, step_down)


class _Names:
    """A name may be spelled in any way that has its key, as long as that leaves one person."""

    def __init__(self, candidates: Sequence[str]) -> None:
        self.names: list[str] = []
        self._alike: dict[str, list[int]] = {}
        for name in candidates:
            self._add(name)

    def add_if_new(self, name: str) -> None:
        if name_key(name) not in self._alike:
            self._add(name)

    def number(self, name: str, where: str) -> int:
        alike = self._alike.get(name_key(name), [])
        found = [number for number in alike if self.names[number] == name] or alike
        if len(found) == 1:
            return found[0]
        close = [self.names[number] for number in found] or get_close_matches(name, self.names, 1)
        hint = f" Did you mean “{'” or “'.join(close)}”?" if close else ""
        raise kinds.BalanceError(f"{where} names “{name}”, who is not a candidate.{hint}")

    def _add(self, name: str) -> None:
        self._alike.setdefault(name_key(name), []).append(len(self.names))
        self.names.append(name)


def pin_conditions(pins: Mapping[Cause, int]) -> list[Condition]:
    return [Condition(c, frozenset([c.subject]), place, place, 1, 1) for c, place in pins.items()]


def rule_conditions(
    index: int,
    rule: kinds.Rule,
    holders: Mapping[str, frozenset[int]],
    counted: Sequence[int],
    pins: Mapping[Cause, int],
    length: int,
) -> list[Condition]:
    """A rule's conditions, from the top."""
    cause = Cause(Kind.RULE, index)
    if not isinstance(rule, kinds.MaxDrop):
        return [Condition(cause, holders[rule.tag], *span) for span in _spans(rule, length)]
    pinned = {pin.subject for pin in pins}
    people = [person for person in counted if person not in pinned]
    places = sorted(set(range(1, length + 1)) - set(pins.values()))
    limits = zip(people, places[rule.max_drop :], strict=False)
    return [Condition(cause, frozenset([person]), 1, limit, 1, 1) for person, limit in limits]


def _spans(
    rule: kinds.Top | kinds.Block | kinds.Places | kinds.Percent | kinds.Alternate, length: int
) -> Iterator[tuple[int, int, int, int]]:
    """The first and last place of each condition, with the least and most holders in them."""
    match rule:
        case kinds.Top():
            if last := min(rule.top, length):
                yield 1, last, rule.at_least or 0, _most(rule)
        case kinds.Block():
            for first in range(1, length + 1, rule.block):
                size = min(rule.block, length - first + 1)
                yield (
                    first,
                    first + size - 1,
                    (rule.at_least or 0) * size // rule.block,
                    _most(rule),
                )
        case kinds.Places():
            for place in range(1, length + 1):
                if isinstance(rule.places, str):
                    reserved = rule.places == ("odd" if place % 2 else "even")
                else:
                    reserved = place in rule.places
                if reserved:
                    yield place, place, 1, 1
        case kinds.Percent():
            share = Fraction(str(rule.percent)) / 100  # the decimal as it was written
            for last in range(rule.start, length + 1):
                yield 1, last, ceil(share * last), last
        case kinds.Alternate():
            for first in range(1, length):
                yield first, first + 1, 1, 1
        case _:
            assert_never(rule)


def _most(rule: kinds.Top | kinds.Block) -> int:
    if rule.at_most is not None:
        return rule.at_most
    return rule.top if isinstance(rule, kinds.Top) else rule.block


class ConflictError(kinds.BalanceError):
    """Hard rules that cannot all be met. Without any one of those named, the others can.

    `rules` are indexes into `Balance.rules`. `fixed` and `step_down` give names their places.
    """

    def __init__(
        self,
        balance: kinds.Balance,
        names: Sequence[str],
        pins: Mapping[Cause, int],
        causes: Sequence[Cause],
        length: int,
    ) -> None:
        def places(kind: Kind) -> dict[str, int]:
            return {names[cause.subject]: pins[cause] for cause in causes if cause.kind == kind}

        self.rules = tuple(cause.subject for cause in causes if cause.kind == Kind.RULE)
        self.fixed, self.step_down, self.length = places(Kind.FIXED), places(Kind.STEP_DOWN), length
        parts = [f"rule {i + 1} ({kinds.describe_rule(balance.rules[i])})" for i in self.rules]
        parts += [f"“{name}” fixed in place {place}" for name, place in self.fixed.items()]
        parts += [f"step_down of “{name}” to place {n}" for name, n in self.step_down.items()]
        start = "These cannot all be met" if len(parts) > 1 else "This cannot be met"
        hint = " To go on, give a rule waived = true, which makes it soft." if self.rules else ""
        super().__init__(f"{start} on a list of length {length}: {'; '.join(parts)}.{hint}")


class Kept:
    """The conditions that bind a list, and an `order` that meets them. Raises ConflictError."""

    def __init__(
        self, rules: kinds.Balance, people: People, counted: Sequence[int], field: Field
    ) -> None:
        self.field = field
        self.pins = people.pins(counted)
        self._searches: dict[frozenset[Cause], Search] = {}
        for pin, place in self.pins.items():
            if place > field.length:
                raise ConflictError(rules, people.names, self.pins, [pin], field.length)

        self.conditions = pin_conditions(self.pins)
        soft: list[Condition] = []
        for index, rule in enumerate(rules.rules):
            own = rule_conditions(index, rule, people.holders, counted, self.pins, field.length)
            (self.conditions if rule.hard else soft).extend(own)
        first_try = [p for p in field.people if p not in {pin.subject for pin in self.pins}]
        for pin, place in self.pins.items():
            first_try.insert(place - 1, pin.subject)
        order = Search(field, self.conditions).finish([], first_try)
        if order is None:
            conflict = self.obstacles([], first_try)
            named = [cause for cause in conflict if cause.kind == Kind.RULE]
            if any(isinstance(rules.rules[cause.subject], kinds.MaxDrop) for cause in named):
                conflict = (*named, *self.pins)  # Its limits are reckoned around all of them.
            raise ConflictError(rules, people.names, self.pins, conflict, field.length)
        self.order = order
        self.dropped = tuple(_dropped(rules, condition) for condition in self._keep(soft))
        self.search = Search(field, self.conditions)

    def obstacles(self, placed: Sequence[int], like: Order) -> tuple[Cause, ...]:
        """Why no list can start with `placed`: the rules and pins that prevent it.

        With all pins standing, that is no rule, or the first that is enough alone, or
        what is left after leaving out each that can be spared, from the last to the first. Then
        the pins that can be spared are left out in the same way.
        """
        pins = list(self.pins)
        rules = sorted({c.cause for c in self.conditions}.difference(pins))

        def blocked(causes: Iterable[Cause]) -> bool:
            return self._bar(causes, placed, like)

        alone = next((few for few in [[], *([r] for r in rules)] if blocked(few + pins)), None)
        needed = (rules if alone is None else alone) + pins
        for cause in [*reversed(rules if alone is None else []), *reversed(pins)]:
            if blocked(others := [other for other in needed if other != cause]):
                needed = others
        return tuple(needed)

    def obstacles_to_all(
        self, placed: Sequence[int], people: Iterable[int], like: Order
    ) -> tuple[Cause, ...]:
        """Why none of these can go next. Each adds obstacles only if those so far allow them."""
        found: dict[Cause, None] = {}
        for person in people:
            if not (found and self._bar(found, [*placed, person], like)):
                found |= dict.fromkeys(self.obstacles([*placed, person], like))
        return tuple(found)

    def _bar(self, causes: Iterable[Cause], placed: Sequence[int], like: Order) -> bool:
        key = frozenset(causes)
        if key not in self._searches:
            self._searches[key] = Search(self.field, [c for c in self.conditions if c.cause in key])
        return self._searches[key].finish(placed, like) is None

    def _keep(self, soft: Sequence[Condition]) -> list[Condition]:
        """Keep each that can be met with all kept before it. Returns the others.

        Where all can be met together each would be kept in turn, so try that first, then halves.
        """
        if not soft:
            return []
        order = Search(self.field, [*self.conditions, *soft]).finish([], self.order)
        if order is not None:
            self.order = order
            self.conditions += soft
            return []
        half = len(soft) // 2
        return self._keep(soft[:half]) + self._keep(soft[half:]) if half else list(soft)


def field_of(rules: kinds.Balance, people: People, counted: Sequence[int]) -> Field:
    everybody = (*counted, *sorted(set(people.fixed).difference(counted)))
    return Field(everybody, min(rules.length or len(everybody), len(everybody)))


def with_deadline(field: Field, seconds: float) -> Field:
    """For a check that a page waits for: it raises TooHardError after about this long."""
    deadline = time.monotonic() + seconds

    def tick() -> None:
        if time.monotonic() > deadline:
            raise TooHardError(seconds)

    return replace(field, seconds=seconds, tick=tick)


def check_rules(
    rules: kinds.Balance,
    candidates: Sequence[str],
    withdrawn: Iterable[str] = (),
    *,
    seconds: float = 5,
) -> tuple[Dropped, ...]:
    """Before the vote: can these candidates meet the rules, max_drop aside?

    Raises ConflictError if they cannot, and returns the soft conditions that they cannot meet.
    """
    people = match_people(rules, candidates)
    gone = {*map(candidates.index, withdrawn), *people.left, people.reopen}
    standing = [c for c in range(len(candidates)) if c not in gone]
    field = with_deadline(field_of(rules, people, standing), seconds)
    # A limit beyond the list's end binds nobody, and leaves the other rules their numbers.
    unbound = kinds.MaxDrop(max_drop=field.length)
    others = tuple(unbound if isinstance(rule, kinds.MaxDrop) else rule for rule in rules.rules)
    return Kept(replace(rules, rules=others), people, standing, field).dropped


def _dropped(rules: kinds.Balance, condition: Condition) -> Dropped:
    index = condition.cause.subject
    person = min(condition.holders) if isinstance(rules.rules[index], kinds.MaxDrop) else None
    return Dropped(index, condition.first, condition.last, person)
