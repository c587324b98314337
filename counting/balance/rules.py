"""The rules that turn a count into a list, as data that is checked when it is made."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, assert_never

from counting.errors import CountingError
from counting.limits import MAX_CANDIDATES

MAX_RULES = 100
MAX_PLACE = 1_000_000


class BalanceError(CountingError):
    """Balance rules that cannot be read, or do not fit the candidates."""


@dataclass(frozen=True, kw_only=True)
class BaseRule:
    soft: bool = False
    waived: bool = False

    @property
    def hard(self) -> bool:
        return not (self.soft or self.waived)

    def __post_init__(self) -> None:
        for key, value in ("soft", self.soft), ("waived", self.waived):
            require(type(value) is bool, key, value, "true or false")


@dataclass(frozen=True, kw_only=True)
class TagRule(BaseRule):
    tag: str

    def __post_init__(self) -> None:
        super().__post_init__()
        require_name("tag", self.tag)


@dataclass(frozen=True, kw_only=True)
class BoundedRule(TagRule):
    at_least: int | None = None
    at_most: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.at_least is None and self.at_most is None:
            raise BalanceError("It needs “at_least” or “at_most”.")
        for key, value in ("at_least", self.at_least), ("at_most", self.at_most):
            if value is not None:
                require_number(key, value, 0)


@dataclass(frozen=True, kw_only=True)
class Top(BoundedRule):
    """So many of the first `top` places go to holders of the tag."""

    top: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("top", self.top, 1)


@dataclass(frozen=True, kw_only=True)
class Block(BoundedRule):
    """So many of each `block` places go to holders of the tag."""

    block: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("block", self.block, 1)


@dataclass(frozen=True, kw_only=True)
class Places(TagRule):
    """Each of these places goes to a holder of the tag."""

    places: Literal["odd", "even"] | tuple[int, ...]

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.places not in ("odd", "even"):
            is_list = isinstance(self.places, tuple) and len(self.places) > 0
            require(is_list, "places", self.places, '"odd", "even" or a list such as [1, 4]')
            for place in self.places:
                require_number("places", place, 1)


@dataclass(frozen=True, kw_only=True)
class Percent(TagRule):
    """Holders of the tag have this share of the first n places, for every n from `start` on."""

    start: int  # `from` in a file
    percent: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("from", self.start, 1)
        is_share = type(self.percent) in (int, float) and 0 <= self.percent <= 100
        require(is_share, "percent", self.percent, "a number from 0 to 100")


@dataclass(frozen=True, kw_only=True)
class Alternate(TagRule):
    """Of any two neighbours exactly one holds the tag."""


@dataclass(frozen=True, kw_only=True)
class MaxDrop(BaseRule):
    """Nobody ends more than so many places below their counted place."""

    max_drop: int

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("max_drop", self.max_drop, 0)


Rule = Top | Block | Places | Percent | Alternate | MaxDrop


@dataclass(frozen=True, kw_only=True)
class Balance:
    """How a count becomes a list. docs/auditors/balance-rules.md explains each field."""

    length: int | None = None
    choose: Literal["recount", "reorder"] = "recount"
    on_leaving: Literal["move-up", "recount"] = "move-up"
    reopen: str | None = None
    left: tuple[str, ...] = ()
    public_tags: tuple[str, ...] = ()
    tags: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    fixed: Mapping[str, int] = field(default_factory=dict)
    step_down: Mapping[str, int] = field(default_factory=dict)
    rules: tuple[Rule, ...] = ()

    def __post_init__(self) -> None:
        if self.length is not None:
            require_number("length", self.length, 1)
        if self.reopen is not None:
            require_name("reopen", self.reopen)
        ways, vacancies = ("recount", "reorder"), ("move-up", "recount")
        require(self.choose in ways, "choose", self.choose, '"recount" or "reorder"')
        require(
            self.on_leaving in vacancies, "on_leaving", self.on_leaving, '"move-up" or "recount"'
        )
        require_names("left", self.left)
        require_names("public_tags", self.public_tags)
        self._check_places("fixed", self.fixed)
        self._check_places("step_down", self.step_down)
        self._check_tags()
        if len(self.rules) > MAX_RULES:
            raise BalanceError(f"There are {len(self.rules):,} rules; the limit is {MAX_RULES}.")

    @property
    def private_tags(self) -> tuple[str, ...]:
        return tuple(tag for tag in self.tags if tag not in self.public_tags)

    def is_private(self, rule: Rule) -> bool:
        """Whether the public may be told no more of this rule than "a balance rule"."""
        return isinstance(rule, TagRule) and rule.tag not in self.public_tags

    def moved_up(self, name: str) -> bool:
        """Whether this step down is no wish, but a fixed place that a shorter list has raised."""
        return name in self.step_down and self.step_down[name] < self.fixed.get(name, 0)

    def _check_places(self, key: str, places: Mapping[str, int]) -> None:
        require(isinstance(places, Mapping), key, places, "a table of names with their places")
        if len(places) > MAX_CANDIDATES:
            raise BalanceError(f"“{key}” has more than {MAX_CANDIDATES} names, the limit.")
        for name, place in places.items():
            require_name(key, name)
            require_number(f"{key}.{name}", place, 1)

    def _check_tags(self) -> None:
        require(isinstance(self.tags, Mapping), "tags", self.tags, "a table of lists of names")
        for tag, holders in self.tags.items():
            require_name("tags", tag)
            require_names(f"tags.{tag}", holders)
        used = [rule.tag for rule in self.rules if isinstance(rule, TagRule)]
        for tag in (*used, *self.public_tags):
            if tag not in self.tags:
                known = f"The tags are: {'; '.join(self.tags)}." if self.tags else "There are none."
                raise BalanceError(f"The tag “{tag}” is not under [tags]. {known}")


def shrunk(rules: Balance, *, people: int) -> Balance:
    """Fit the rules to a shorter list: a place beyond its end becomes the last that is free."""
    last, step_down = people, {}
    for name, place in sorted({**rules.fixed, **rules.step_down}.items(), key=lambda x: -x[1]):
        if name not in rules.left:
            if place > last or name in rules.step_down:
                step_down[name] = min(place, last)
            last = min(place, last) - 1
    return replace(rules, step_down=step_down)


def describe_rule(rule: Rule) -> str:
    match rule:
        case Top():
            return f"{_bounds(rule)} “{rule.tag}” in the top {rule.top}"
        case Block():
            return f"{_bounds(rule)} “{rule.tag}” in each block of {rule.block}"
        case Places(places=str()):
            return f"“{rule.tag}” in the {rule.places} places"
        case Places():
            places = "places" if len(rule.places) > 1 else "place"
            return f"“{rule.tag}” in {places} {', '.join(map(str, rule.places))}"
        case Percent():
            return f"at least {rule.percent} percent “{rule.tag}” from place {rule.start} on"
        case Alternate():
            return f"“{rule.tag}” and others alternate"
        case MaxDrop():
            return f"max_drop = {rule.max_drop}"
        case _:
            assert_never(rule)


def _bounds(rule: Top | Block) -> str:
    bounds = {"at least": rule.at_least, "at most": rule.at_most}
    return " and ".join(f"{word} {bound}" for word, bound in bounds.items() if bound is not None)


def require(holds: bool, key: str, value: object, wanted: str) -> None:
    if not holds:
        raise BalanceError(f"“{key}” must be {wanted}, not {_show(value)}.")


def require_number(key: str, value: object, least: int) -> None:
    holds = type(value) is int and least <= value <= MAX_PLACE
    require(holds, key, value, f"a whole number from {least} to {MAX_PLACE:,}")


def require_name(key: str, value: object) -> None:
    require(isinstance(value, str) and bool(value.strip()), key, value, "a name in quotes")


def require_names(key: str, values: object) -> None:
    holds = isinstance(values, tuple) and all(isinstance(v, str) and v.strip() for v in values)
    require(holds, key, values, 'a list of names in quotes, such as ["Ada", "Bo"]')


def _show(value: object) -> str:
    if isinstance(value, Mapping):
        return "a table"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int) and abs(value) > 10**18:
        return "a number of that size"
    text = f'"{value}"' if isinstance(value, str) else str(value)
    return f"[{', '.join(map(_show, value[:5]))}]" if isinstance(value, tuple) else text[:80]
