"""Who is able to take a place: with whom can all conditions still be met?

Every answer is a fact about the conditions. A yes is always shown by a whole order, checked in
whole numbers; which order that is changes how soon the next answer comes, and nothing else.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from counting.balance import solver
from counting.balance.repair import Table, repair
from counting.balance.solver import Condition

# Everybody, from the top. Those after the list's length are not on the list.
Order = list[int]

# The patience of a repair, in steps: before the solver is asked, and for each person who is
# still to be placed once the solver has no quick no.
BRIEFLY = 20
AT_LENGTH = 15


@dataclass(frozen=True)
class Field:
    """Those who may be on the list, in the counted order, and how many places it has."""

    people: tuple[int, ...]
    length: int
    seconds: float = solver.SECONDS  # for one question to the solver
    tick: Callable[[], None] = lambda: None  # called often, so that a caller can cancel


class Search:
    def __init__(self, field: Field, conditions: Sequence[Condition]) -> None:
        self.field = field
        everybody = set(field.people)
        self._due: dict[int, int] = {}
        self._shares = []
        for condition in conditions:
            if condition.is_deadline and condition.holders <= everybody:
                (person,) = condition.holders
                self._due[person] = min(condition.last, self._due.get(person, condition.last))
            else:
                self._shares.append(condition)
        sets = dict.fromkeys(condition.holders for condition in self._shares)
        row = {holders: number for number, holders in enumerate(sets)}
        self._group = {p: tuple(p in holders for holders in sets) for p in field.people}

        size = max(field.people, default=0) + 1
        holds = np.zeros((len(sets), size), np.int64)
        for person, group in self._group.items():
            holds[:, person] = group
        deadlines = np.array([self._deadline(person) for person in range(size)])
        rows = [(row[c.holders], c.first - 1, c.last, c.least, c.most) for c in self._shares]
        holders, start, end, least, most = np.array(rows, np.int64).reshape(-1, 5).T
        self._table = Table(holds, holders, start, end, least, most, deadlines)

    def meets(self, order: Sequence[int]) -> bool:
        """Whether a whole order meets every condition."""
        table, people = self._table, np.array(order, np.int64)
        if (table.deadlines[people] <= np.arange(len(people))).any():
            return False
        have = table.have(people)
        return bool(((table.least <= have) & (have <= table.most)).all())

    def finish(self, placed: Sequence[int], like: Order) -> Order | None:
        """An order that starts with `placed` and meets the conditions, if there is one.

        `like` is any order that starts with all of `placed` but perhaps the last.
        """
        if self._plainly_fails(placed):
            return None
        start = like
        if placed:
            index, person = len(placed) - 1, placed[-1]
            start = self._adapt(like, index, person) or _swapped(like, index, like.index(person))
        if self.meets(start):
            return start
        if len(placed) >= self.field.length:
            return None
        if order := self._repair(start, len(placed), BRIEFLY):
            return order
        options = [group[0] for group in self._groups(self._waiting(placed))]
        return self._solve(placed, options, start, len(placed))

    def first_able(
        self, placed: Sequence[int], people: Sequence[int], like: Order
    ) -> dict[int, Order]:
        """The first of `people` who is able to take the next place, as one of them must be."""
        refused: dict[tuple[bool, ...], int] = {}  # the earliest deadline that failed in a group
        for person in people:
            group, deadline = self._group[person], self._deadline(person)
            if deadline < refused.get(group, deadline + 1):
                if order := self.finish([*placed, person], like):
                    return {person: order}
                refused[group] = deadline
        raise RuntimeError("Nobody is able to take the place, though an order shows somebody is.")

    def able(self, placed: Sequence[int], like: Order) -> dict[int, Order]:
        """Everybody who is able to take the next place, each with an order that shows it."""
        index = len(placed)
        able: dict[int, Order] = {}
        unknown: list[int] = []

        def accept(order: Order) -> None:
            # Whoever is alike, and due no later, can change places with the one who is able.
            first = order[index]
            for person in order[index:]:
                alike = self._group[person] == self._group[first]
                if alike and person not in able and self._deadline(person) <= self._deadline(first):
                    able[person] = _swapped(order, index, order.index(person))

        for group in self._groups(self._waiting(placed)):
            by_deadline = {self._deadline(person): person for person in group}
            for person in reversed(by_deadline.values()):
                if self._plainly_fails([*placed, person]):
                    continue
                if order := self._adapt(like, index, person):
                    accept(order)
                    break
                unknown.append(person)

        def moved_up(person: int) -> Order:
            return _swapped(like, index, like.index(person))

        for person in unknown:
            if person not in able and (order := self._repair(moved_up(person), index + 1, BRIEFLY)):
                accept(order)
        while unknown := [person for person in unknown if person not in able]:
            solved = self._solve(placed, unknown, moved_up(unknown[0]), index + 1)
            if solved is None:
                break
            accept(solved)
        return able

    def _deadline(self, person: int) -> int:
        return self._due.get(person, len(self.field.people) + 1)

    def _groups(self, people: Iterable[int]) -> list[list[int]]:
        """Those who are alike but for their deadlines, the earliest first."""
        groups = defaultdict(list)
        for person in sorted(people, key=self._deadline):
            groups[self._group[person]].append(person)
        return list(groups.values())

    def _waiting(self, placed: Sequence[int]) -> list[int]:
        gone = set(placed)
        return [person for person in self.field.people if person not in gone]

    def _plainly_fails(self, placed: Sequence[int]) -> bool:
        """Whether the deadlines, or one condition alone, are out of reach already."""
        done = len(placed)
        rest = sorted(self._waiting(placed), key=self._deadline)
        people = np.array([*placed, *rest], np.int64)
        _, sets, start, end, at_least, at_most, deadlines = self._table
        if (deadlines[people] <= np.arange(len(people))).any():
            return True
        so_far = self._table.so_far(people)
        have = so_far[sets, np.minimum(end, done)] - so_far[sets, np.minimum(start, done)]
        room = np.maximum(end - np.maximum(start, done), 0)
        holders = (so_far[:, -1] - so_far[:, done])[sets]
        fewest = have + np.maximum(room - (len(rest) - holders), 0)
        most = have + np.minimum(room, holders)
        return bool((np.maximum(fewest, at_least) > np.minimum(most, at_most)).any())

    def _adapt(self, order: Order, index: int, person: int) -> Order | None:
        """Spares the solver where a small change to a known order puts this person at `index`."""
        return next(filter(self.meets, self._changes(order, index, person)), None)

    def _changes(self, order: Order, index: int, person: int) -> Iterator[Order]:
        own = order.index(person)
        for other in range(index, len(order)):
            if self._group[order[other]] == self._group[person]:
                base = _swapped(order, own, other)
                yield _swapped(base, index, other)
                yield [*base[:index], person, *base[index:other], *base[other + 1 :]]

    def _repair(self, start: Order, settled: int, patience: int) -> Order | None:
        order = repair(self._table, start, settled, patience, self.field.tick)
        return order if order and self.meets(order) else None

    def _solve(
        self, placed: Sequence[int], options: Sequence[int], start: Order, settled: int
    ) -> Order | None:
        """The solver's no is mostly quick and its yes slow, so a long repair comes between."""
        field = self.field
        field.tick()
        groups = self._groups(self._waiting(placed))
        due = {person: last for person, last in self._due.items() if person not in placed}
        question = solver.Question(placed, options, groups, due, self._shares, field.length)
        if question.is_out_of_reach(field.seconds):
            return None
        if order := self._repair(start, settled, AT_LENGTH * (len(start) - settled)):
            return order
        order = question.solve(field.seconds)
        if order is not None:
            is_whole = sorted(order) == sorted(field.people) and order[len(placed)] in options
            if not (is_whole and self.meets(order)):
                raise RuntimeError("HiGHS gave an order that does not meet the conditions.")
        return order


def _swapped(order: Order, one: int, other: int) -> Order:
    order = order.copy()
    order[one], order[other] = order[other], order[one]
    return order
