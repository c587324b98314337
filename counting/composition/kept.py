"""Which conditions are kept: every hard one, then as many soft ones as can be, in their order."""

import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from counting.composition.conditions import Condition, pin_conditions, rule_conditions
from counting.composition.outcome import Cause, Dropped, Kind
from counting.composition.people import People, match_people
from counting.composition.rules import Composition, CompositionError, MaxDrop
from counting.composition.search import Field, Order, Search
from counting.composition.solver import TooHardError
from counting.composition.words import describe_rule


class ConflictError(CompositionError):
    """Hard rules that cannot all be met. Without any one of those named, the others can.

    `rules` are indexes into `Composition.rules`. `fixed` and `step_down` give names their places.
    """

    def __init__(
        self,
        composition: Composition,
        names: Sequence[str],
        pins: Mapping[Cause, int],
        causes: Sequence[Cause],
        length: int,
    ) -> None:
        def places(kind: Kind) -> dict[str, int]:
            return {names[cause.subject]: pins[cause] for cause in causes if cause.kind == kind}

        self.rules = tuple(cause.subject for cause in causes if cause.kind == Kind.RULE)
        self.fixed, self.step_down, self.length = places(Kind.FIXED), places(Kind.STEP_DOWN), length
        parts = [f"rule {i + 1} ({describe_rule(composition.rules[i])})" for i in self.rules]
        parts += [f"“{name}” fixed in place {place}" for name, place in self.fixed.items()]
        parts += [f"step_down of “{name}” to place {n}" for name, n in self.step_down.items()]
        start = "These cannot all be met" if len(parts) > 1 else "This cannot be met"
        hint = " To go on, give a rule waived = true, which makes it soft." if self.rules else ""
        super().__init__(f"{start} on a list of length {length}: {'; '.join(parts)}.{hint}")


class Kept:
    """The conditions that bind a list, and an `order` that meets them. Raises ConflictError."""

    def __init__(
        self, rules: Composition, people: People, counted: Sequence[int], field: Field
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
            if any(isinstance(rules.rules[cause.subject], MaxDrop) for cause in named):
                conflict = (*named, *self.pins)  # Its limits are reckoned around all of them.
            raise ConflictError(rules, people.names, self.pins, conflict, field.length)
        self.order = order
        self.dropped = tuple(_dropped(rules, condition) for condition in self._keep(soft))
        self.search = Search(field, self.conditions)

    def obstacles(self, placed: Sequence[int], like: Order) -> tuple[Cause, ...]:
        """Why no list can start with `placed`: rules and decided places, with none to spare.

        With all decided places standing, that is no rule, or the first that is enough alone, or
        what is left after leaving out each that can be spared, from the last to the first. Then
        the decided places that can be spared are left out in the same way.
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
        """Why none of these is able to go next: the obstacles of each whom those so far let by."""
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


def field_of(rules: Composition, people: People, counted: Sequence[int]) -> Field:
    everybody = (*counted, *sorted(set(people.fixed).difference(counted)))
    return Field(everybody, min(rules.length or len(everybody), len(everybody)))


def check_rules(
    rules: Composition,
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
    deadline = time.monotonic() + seconds

    def tick() -> None:
        if time.monotonic() > deadline:
            raise TooHardError(seconds)

    field = replace(field_of(rules, people, standing), seconds=seconds, tick=tick)
    # A limit beyond the list's end binds nobody, and leaves the other rules their numbers.
    unbound = MaxDrop(max_drop=field.length)
    others = tuple(unbound if isinstance(rule, MaxDrop) else rule for rule in rules.rules)
    return Kept(replace(rules, rules=others), people, standing, field).dropped


def _dropped(rules: Composition, condition: Condition) -> Dropped:
    index = condition.cause.subject
    person = min(condition.holders) if isinstance(rules.rules[index], MaxDrop) else None
    return Dropped(index, condition.first, condition.last, person)
