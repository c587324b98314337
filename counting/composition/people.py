"""The names in composition rules, matched with the candidates."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches

from counting.composition.outcome import Cause, Kind
from counting.composition.rules import Composition, CompositionError
from counting.names import name_key


@dataclass(frozen=True)
class People:
    """Composition rules by number. Those who left have no fixed place any more."""

    names: tuple[str, ...]  # the candidates, then the fixed names that are not among them
    reopen: int | None
    left: frozenset[int]
    holders: Mapping[str, frozenset[int]]
    fixed: Mapping[int, int]
    step_down: Mapping[int, int]

    def pins(self, counted: Sequence[int]) -> dict[Cause, int]:
        """Every place that is decided already. Only somebody who has a place can step down."""
        placed = {*counted, *self.fixed}
        down = {person: place for person, place in self.step_down.items() if person in placed}
        pins = {Cause(Kind.FIXED, p): place for p, place in self.fixed.items() if p not in down}
        pins |= {Cause(Kind.STEP_DOWN, person): place for person, place in down.items()}
        return dict(sorted(pins.items(), key=lambda pin: (pin[1], pin[0].subject)))


def match_people(rules: Composition, candidates: Sequence[str]) -> People:
    names = _Names(candidates)
    reopen = None if rules.reopen is None else names.number(rules.reopen, "“reopen”")
    # By place, so that nobody's number depends on the order of a table's keys.
    for name in sorted(rules.fixed, key=lambda name: (rules.fixed[name], name)):
        names.add_if_new(name)

    def person(name: str, where: str) -> int:
        number = names.number(name, where)
        if number == reopen:
            raise CompositionError(f"{where} names “{name}”, which is not a person.")
        return number

    left = frozenset(person(name, "“left”") for name in rules.left)

    def places(table: Mapping[str, int], where: str) -> dict[int, int]:
        found: dict[int, int] = {}
        for name, place in table.items():
            if (number := person(name, where)) in found:
                raise CompositionError(f"{where} names “{names.names[number]}” twice.")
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
        raise CompositionError(f"{where} names “{name}”, who is not a candidate.{hint}")

    def _add(self, name: str) -> None:
        self._alike.setdefault(name_key(name), []).append(len(self.names))
        self.names.append(name)
