"""Who is able to take a place: with whom can all conditions still be met?

Every answer is a fact about the conditions. A yes is always shown by a whole order, checked in
whole numbers; which order that is changes how soon the next answer comes, and nothing else.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from counting.balance import solver
from counting.balance.solver import Condition

# Everybody, from the top. Those after the list's length are not on the list.
Order = list[int]

# Before it asks the solver about the whole list, a search lets it rearrange only so many places:
# these from the next place on, and as many around a place where the person could come from.
NEARBY = 10


@dataclass(frozen=True)
class Field:
    """Those who may be on the list, in the counted order, and how many places it has."""

    people: tuple[int, ...]
    length: int
    seconds: float = solver.SECONDS  # for one question to the solver
    tick: Callable[[], None] = lambda: None  # called before each, so that a caller can cancel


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
        self._holds = np.zeros((len(sets), size), np.int64)
        for person, group in self._group.items():
            self._holds[:, person] = group
        self._deadlines = np.array([self._deadline(person) for person in range(size)])
        table = [(row[c.holders], c.first - 1, c.last, c.least, c.most) for c in self._shares]
        columns = np.array(table, np.int64).reshape(-1, 5).T
        self._set, self._start, self._end, self._least, self._most = columns

    def meets(self, order: Sequence[int]) -> bool:
        """Whether a whole order meets every condition."""
        people = np.array(order, np.int64)
        if (self._deadlines[people] <= np.arange(len(people))).any():
            return False
        so_far = self._so_far(people)
        have = so_far[self._set, self._end] - so_far[self._set, self._start]
        return bool(((self._least <= have) & (have <= self._most)).all())

    def finish(self, placed: Sequence[int], like: Order) -> Order | None:
        """An order that starts with `placed` and meets the conditions, if there is one.

        `like` is any order that starts with all of `placed` but perhaps the last.
        """
        if self._plainly_fails(placed):
            return None
        if not placed:
            found = like if self.meets(like) else None
        else:
            index, person = len(placed) - 1, placed[-1]
            found = self._near(like, index, person)
        if found is not None or len(placed) >= self.field.length:
            return found
        return self._solve(placed, [group[0] for group in self._groups(self._waiting(placed))])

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
        for person in unknown:
            if person not in able and (order := self._rearrange(like, index, person)):
                accept(order)
        while unknown := [person for person in unknown if person not in able]:
            solved = self._solve(placed, unknown)
            if solved is None:
                break
            accept(solved)
            # Solving the whole list is dear, so its order is tried as a start for the others.
            for person in unknown:
                if person not in able and (order := self._near(solved, index, person)):
                    accept(order)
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

    def _so_far(self, people: np.ndarray) -> np.ndarray:
        """For each set of holders, how many are among the first 0, 1, 2 and so on."""
        so_far = np.zeros((len(self._holds), len(people) + 1), np.int64)
        np.cumsum(self._holds[:, people], axis=1, out=so_far[:, 1:])
        return so_far

    def _plainly_fails(self, placed: Sequence[int]) -> bool:
        """Whether the deadlines, or one condition alone, are out of reach already."""
        done = len(placed)
        rest = sorted(self._waiting(placed), key=self._deadline)
        people = np.array([*placed, *rest], np.int64)
        if (self._deadlines[people] <= np.arange(len(people))).any():
            return True
        so_far = self._so_far(people)
        have = so_far[self._set, np.minimum(self._end, done)]
        have -= so_far[self._set, np.minimum(self._start, done)]
        room = np.maximum(self._end - np.maximum(self._start, done), 0)
        holders = (so_far[:, -1] - so_far[:, done])[self._set]
        fewest = have + np.maximum(room - (len(rest) - holders), 0)
        most = have + np.minimum(room, holders)
        return bool((np.maximum(fewest, self._least) > np.minimum(most, self._most)).any())

    def _near(self, order: Order, index: int, person: int) -> Order | None:
        return self._adapt(order, index, person) or self._rearrange(order, index, person)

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

    def _rearrange(self, order: Order, index: int, person: int) -> Order | None:
        """Asks the solver about a few places only, which is far quicker. A no settles nothing."""
        if self.field.length - index <= 2 * NEARBY:
            return None
        own = order.index(person)
        alike = (self._group[person], self._deadline(person))
        source = next(
            other
            for other in range(index, own + 1)
            if (self._group[order[other]], self._deadline(order[other])) == alike
        )
        order = _swapped(order, own, source)
        start = min(max(source - NEARBY // 2, index + NEARBY), len(order) - NEARBY)
        free = [*range(index, index + NEARBY), *range(start, start + NEARBY)]
        people = [order[at] for at in free]

        # The same question about a list of just those places, with all others as they stand.
        staying = self._holds[:, order]
        staying[:, free] = 0
        so_far = np.pad(staying.cumsum(axis=1), ((0, 0), (1, 0)))
        have = (so_far[self._set, self._end] - so_far[self._set, self._start]).tolist()
        conditions = [
            c._replace(first=first, last=last, least=c.least - held, most=c.most - held)
            for c, held in zip(self._shares, have, strict=True)
            if (first := bisect_left(free, c.first - 1) + 1) <= (last := bisect_left(free, c.last))
        ]
        due = {p: bisect_left(free, self._due[p]) for p in people if p in self._due}
        length = bisect_left(free, self.field.length)
        self.field.tick()
        found = solver.solve(
            [], [person], self._groups(people), due, conditions, length, self.field.seconds
        )
        if found is None:
            return None
        for at, chosen in zip(free, found, strict=True):
            order[at] = chosen
        return order if self.meets(order) else None

    def _solve(self, placed: Sequence[int], options: Sequence[int]) -> Order | None:
        field = self.field
        field.tick()
        groups = self._groups(self._waiting(placed))
        due = {person: last for person, last in self._due.items() if person not in placed}
        order = solver.solve(
            placed, options, groups, due, self._shares, field.length, field.seconds
        )
        if order is not None:
            is_whole = sorted(order) == sorted(field.people) and order[len(placed)] in options
            if not (is_whole and self.meets(order)):
                raise RuntimeError("HiGHS gave an order that does not meet the conditions.")
        return order


def _swapped(order: Order, one: int, other: int) -> Order:
    order = order.copy()
    order[one], order[other] = order[other], order[one]
    return order
