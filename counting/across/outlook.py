"""Before the vote: whether the candidates can meet a rule across lists."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from counting.across.rule import Rule
from counting.balance.conditions import ConflictError, check_rules
from counting.balance.rules import Balance, Top

_TAG = "across\n"


class Field(NamedTuple):
    """One list's candidates, its own rules with the withdrawn as `left`, and the tag's holders."""

    candidates: tuple[str, ...]
    balance: Balance
    holders: tuple[str, ...]


class Room(NamedTuple):
    """A list's top places, and the least and most holders that its hard rules allow in them."""

    places: int
    least: int
    most: int


@dataclass(frozen=True)
class Outlook:
    rooms: dict[str, Room]
    needed: int
    most: int  # no ballots give more
    on_chosen_lists: int  # the most, if nobody is needed on a list other than their chosen one

    @property
    def places(self) -> int:
        return sum(room.places for room in self.rooms.values())

    @property
    def reserved(self) -> int:
        return sum(room.least for room in self.rooms.values())


def outlook(rule: Rule, fields: Mapping[str, Field]) -> Outlook:
    """It leaves out max_drop and Re-Open Nominations, as they need ballots. Raises TooHardError."""
    rooms, on_chosen_lists = {}, 0
    people: set[tuple[str, str]] = set()
    for key, field in fields.items():
        top = rule.member(key).top
        rooms[key] = _room(field, top)
        elsewhere = {p.names[key]: p for p in rule.people if key in p.names and p.chosen != key}
        own = tuple(name for name in field.holders if name not in elsewhere)
        alone = rooms[key] if own == field.holders else _room(field._replace(holders=own), top)
        on_chosen_lists += alone.most
        if rooms[key].most:
            people |= {(key, name) for name in own}
            people |= {(p.chosen, p.name) for name, p in elsewhere.items() if name in field.holders}
    most = min(sum(room.most for room in rooms.values()), len(people))
    needed = rule.needed(sum(room.places for room in rooms.values()))
    return Outlook(rooms, needed, most, on_chosen_lists)


def _room(field: Field, top: int) -> Room:
    own = field.balance
    everybody = {*field.candidates, *own.fixed} - {own.reopen, *own.left}
    places = min(top, own.length or top, len(everybody))
    holders = len(everybody.intersection(field.holders))
    numbers = range(max(0, places - (len(everybody) - holders)), min(places, holders) + 1)
    if not places or not (own.rules or own.fixed):
        return Room(places, numbers[0], numbers[-1])
    least = next((n for n in numbers if _allows(field, places, n)), 0)
    return Room(places, least, next((n for n in reversed(numbers) if _allows(field, places, n)), 0))


def _allows(field: Field, places: int, holders: int) -> bool:
    own, exactly = field.balance, Top(tag=_TAG, top=places, at_least=holders, at_most=holders)
    hard = (*(rule for rule in own.rules if rule.hard), exactly)
    try:
        check_rules(
            replace(own, tags={**own.tags, _TAG: field.holders}, rules=hard), field.candidates
        )
    except ConflictError:
        return False
    return True
