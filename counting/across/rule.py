"""A rule across lists, and one list's record of what it did, as data that a bundle can hold."""

import json
from dataclasses import asdict, dataclass, is_dataclass, replace
from fractions import Fraction
from hashlib import sha256
from math import ceil
from types import UnionType
from typing import Any, Literal, TypeVar, get_args, get_origin, get_type_hints

from counting.balance.rules import Balance, Top
from counting.errors import CountingError

T = TypeVar("T")

# The tags that stand for requirements are numbered after this. No form offers a line break.
_ADDED = "across\n"


@dataclass(frozen=True)
class Member:
    """One of the lists. Its first `top` places count, which may be none."""

    id: str
    name: str
    top: int


@dataclass(frozen=True)
class Person:
    """Somebody who stands on several lists: their name by each list's id, and their choice."""

    names: dict[str, str]
    chosen: str

    @property
    def name(self) -> str:
        return self.names[self.chosen]


@dataclass(frozen=True, kw_only=True)
class Rule:
    tag: str
    public: bool = False
    at_least: int | None = None
    percent: int | None = None
    lists: tuple[Member, ...]
    one_place: bool = False
    people: tuple[Person, ...] = ()  # only with `one_place`
    seed: str = ""

    def __post_init__(self) -> None:
        ids = {member.id for member in self.lists}
        if (self.at_least is None) == (self.percent is None):
            raise CountingError("A rule across lists needs either a least number or a share.")
        if len(ids) < len(self.lists) or any(member.top < 0 for member in self.lists):
            raise CountingError("A rule across lists names each list once, with its top places.")
        for person in self.people:
            if not (self.one_place and person.chosen in person.names and ids >= set(person.names)):
                raise CountingError("A person's lists do not fit the rule across lists.")

    def member(self, list_id: str) -> Member:
        for member in self.lists:
            if member.id == list_id:
                return member
        raise CountingError("The rule across lists does not know this list.")

    def needed(self, places: int) -> int:
        """How many of so many top places must go to holders of the tag."""
        if self.percent is None:
            return self.at_least or 0
        return ceil(Fraction(self.percent, 100) * places)


@dataclass(frozen=True)
class Trial:
    """A list tried with one more holder: why it was skipped, or else its margin."""

    list: str
    skipped: Literal["", "full", "fails", "double"] = ""
    lead: int = 0
    valid: int = 1

    @property
    def margin(self) -> Fraction:
        return Fraction(self.lead, self.valid)


@dataclass(frozen=True, kw_only=True)
class Change:
    """A double winner `keeps` or `leaves` the list, or it takes one more `holder`."""

    kind: Literal["keeps", "leaves", "holder"]
    name: str  # the double winner, or the lowest who entered the top places
    kept: str = ""  # the list for which they leave
    displaced: str = ""  # the highest who dropped out
    at_least: int = 0
    trials: tuple[Trial, ...] = ()  # of all the lists in that round
    moved: tuple[str, ...] = ()  # everybody whose place it changed

    def __str__(self) -> str:
        if self.kind == "holder":
            return f"{self.name} in place of {self.displaced}"
        return f"{self.name} {self.kind} this list"


@dataclass(frozen=True)
class Stuck:
    """A double winner without whom this list cannot be made."""

    list: str
    name: str


@dataclass(frozen=True, kw_only=True)
class Outcome:
    without: tuple[str, ...]  # the votes that gave no list
    places: int
    needed: int
    reached: int
    trials: tuple[Trial, ...]  # if it fell short, the round in which every list was skipped
    stuck: tuple[Stuck, ...]

    @property
    def met(self) -> bool:
        return self.reached >= self.needed and not self.stuck


@dataclass(frozen=True, kw_only=True)
class Settled:
    """One list's record, which its bundles keep under `across`. It names no other's holders."""

    rule: Rule
    list: str
    holders: tuple[str, ...]
    before: dict[str, Any] | None  # its own balance rules then, as `composition` gives them
    changes: tuple[Change, ...]
    outcome: Outcome

    @property
    def requirements(self) -> tuple[Change, ...]:
        return requirements(self.changes)

    def applied_to(self, balance: Balance | None) -> Balance | None:
        top = self.rule.member(self.list).top
        return with_requirements(balance, self.changes, top, self.holders)


def requirements(changes: tuple[Change, ...]) -> tuple[Change, ...]:
    """The changes that bind the list from then on. Whoever leaves is in its own rules' `left`."""
    return tuple(change for change in changes if change.kind != "leaves")


def with_requirements(
    balance: Balance | None, changes: tuple[Change, ...], top: int, holders: tuple[str, ...]
) -> Balance | None:
    """The rules to count by. Requirements come first, as the strongest of the soft rules.

    So they never override a hard rule, and never stand in the way of a later withdrawal.
    """
    tags, added = {}, []
    for number, change in enumerate(requirements(changes), 1):
        tag = f"{_ADDED}{number}"
        tags[tag] = holders if change.kind == "holder" else (change.name,)
        added.append(Top(tag=tag, top=top, at_least=change.at_least or 1, soft=True))
    if not added:
        return balance
    own = balance or Balance()
    if tags.keys() & own.tags.keys():
        raise CountingError("A tag has a name that is kept for the rule across lists.")
    return replace(own, tags={**own.tags, **tags}, rules=(*added, *own.rules))


def own_rules(balance: Balance, settled: Settled) -> Balance:
    """The reverse of `Settled.applied_to`."""
    count = len(settled.requirements)
    added = {f"{_ADDED}{number + 1}" for number in range(count)}
    tags = {tag: holders for tag, holders in balance.tags.items() if tag not in added}
    return replace(balance, tags=tags, rules=balance.rules[count:])


def as_data(value: Rule | Settled) -> dict[str, Any]:
    data: dict[str, Any] = json.loads(json.dumps(asdict(value)))
    return data


def from_data(kind: type[T], data: object) -> T:
    """The reverse of `as_data`. Whatever is missing, unknown or of another type is refused."""
    found: T = _read(kind, data, "across")
    return found


def rule_digest(rule: Rule, holders: tuple[str, ...]) -> str:
    """For a log entry's `across_sha256`."""
    return _digest([as_data(rule), holders])


def settled_digest(settled: Settled) -> str:
    """For a log entry's `across_changes_sha256`."""
    return _digest(as_data(settled))


def _digest(data: object) -> str:
    return sha256(json.dumps(data, sort_keys=True, separators=(",", ":")).encode()).hexdigest()


def _read(hint: Any, value: object, key: str) -> Any:
    origin, inner = get_origin(hint), get_args(hint)
    if origin is UnionType:
        return None if value is None else _read(inner[0], value, key)
    if origin is tuple and isinstance(value, list):
        return tuple(_read(inner[0], item, key) for item in value)
    if origin is dict and isinstance(value, dict):
        return {name: _read(inner[1], item, key) for name, item in value.items()}
    if isinstance(hint, type) and is_dataclass(hint) and isinstance(value, dict):
        hints = get_type_hints(hint)
        if hints.keys() == value.keys():
            return hint(**{name: _read(hints[name], value[name], name) for name in hints})
    if hint is Any or type(value) is hint or (origin is Literal and value in inner):
        return value
    raise CountingError(f"“{key}” in the record of the rule across lists is malformed.")
