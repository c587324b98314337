"""The stages around the count: Re-Open Nominations before it, and filling the places after it."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from counting.balance.conditions import (
    ConflictError,
    Kept,
    People,
    field_of,
    match_people,
    with_deadline,
)
from counting.balance.outcome import Cause, Dropped, How, Kind, Move, Placement, Rejection
from counting.balance.rules import Balance, BalanceError
from counting.ballots import Profile
from counting.record import PlaceCount


def rejections(profile: Profile, reopen: int, candidates: Iterable[int]) -> tuple[Rejection, ...]:
    """Those whom more than half of all valid ballots rank below it. Unranked is below ranked."""
    valid = ranked = 0
    above: Counter[int] = Counter()
    for weight, ranking in profile:
        valid += weight
        if reopen in ranking:
            ranked += weight
            for candidate in ranking[: ranking.index(reopen)]:
                above[candidate] += weight
    against = (Rejection(c, ranked - above[c]) for c in sorted(candidates))
    return tuple(rejection for rejection in against if 2 * rejection.ballots > valid)


def strike(profile: Profile, struck: Collection[int]) -> Profile:
    """The ballots without these names, less the ballots that rank nobody else."""
    if not struck:
        return profile
    weights: Counter[tuple[int, ...]] = Counter()
    for weight, ranking in profile:
        weights[tuple(c for c in ranking if c not in struck)] += weight
    return [(weight, ranking) for ranking, weight in sorted(weights.items()) if ranking]


# Counts one place, given the previously elected and the hopefuls.
Recount = Callable[[Sequence[int], Collection[int]], PlaceCount]


class Composing(NamedTuple):
    counted: tuple[int, ...]
    placements: tuple[Placement, ...]
    moves: tuple[Move, ...]
    dropped: tuple[Dropped, ...]


def compose(
    rules: Balance,
    people: People,
    elected: Sequence[int],
    recount: Recount,
    progress: Callable[[float], None],
) -> Composing:
    """Compose the list from `elected`, the order after the count and the guard."""

    def trial(others: People) -> _Filling:
        return _Filling(rules, others, elected, recount, lambda share: progress(0))

    people = _without_steps_up(rules, people, elected, trial)
    filling = _Filling(rules, people, elected, recount, progress)
    final = [placement.person for placement in filling.placements]
    everybody = [*final, *(person for person in elected if person not in final)]
    moves = tuple(_move(person, people, elected, filling) for person in everybody)
    return Composing(filling.counted, tuple(filling.placements), moves, filling.kept.dropped)


def counted_list(people: People, elected: Sequence[int]) -> tuple[int, ...]:
    """Stage 3: take out those who left and move those who stepped down. The others rise."""
    remaining = [person for person in elected if person not in people.left]
    pins = people.pins(remaining)
    outside = [place for pin, place in pins.items() if pin.subject not in remaining]
    counted = [person for person in remaining if person not in people.step_down]
    for pin, place in pins.items():
        if pin.kind == Kind.STEP_DOWN and pin.subject in remaining:
            # The place is one on the final list, which also holds names from outside the count.
            counted.insert(place - 1 - sum(other < place for other in outside), pin.subject)
    return tuple(counted)


def can_be_met(
    rules: Balance, candidates: Sequence[str], elected: Sequence[int], seconds: float = 5
) -> bool:
    """After a count: whether some list meets the hard rules, `max_drop` included."""
    people = match_people(rules, candidates)
    counted = counted_list(people, elected)
    hard = replace(rules, rules=tuple(rule for rule in rules.rules if rule.hard))
    try:
        Kept(hard, people, counted, with_deadline(field_of(rules, people, counted), seconds))
    except ConflictError:
        return False
    return True


class _Filling:
    """Stage 4: fills the places from the top, and notes why anybody was overtaken."""

    def __init__(
        self,
        rules: Balance,
        people: People,
        elected: Sequence[int],
        recount: Recount,
        progress: Callable[[float], None],
    ) -> None:
        self.counted = counted_list(people, elected)
        self.placements: list[Placement] = []
        self.overtaken: dict[int, tuple[Cause, ...]] = {}
        self._rules, self._recount = rules, recount
        self._placed: list[int] = []
        self._asked: set[int] = set()  # whose obstacles were found; once each, to save time
        self._disturbed: tuple[Cause, ...] = ()  # why the places so far differ from the count's

        def tick() -> None:
            progress(len(self._placed) / field.length)

        field = replace(field_of(rules, people, self.counted), tick=tick)
        self.kept = Kept(rules, people, self.counted, field)
        self._order = self.kept.order  # always starts with those placed, and meets the conditions
        self._pin_of = {pin.subject: pin for pin in self.kept.pins}
        self._pin_at = {place: pin for pin, place in self.kept.pins.items()}
        while len(self._placed) < field.length:
            self._fill_next()
            tick()

    def _fill_next(self) -> None:
        place = len(self._placed) + 1
        waiting = [person for person in self.counted if person not in self._placed]
        in_count = [person for person in self._placed if person in self.counted]
        in_step = set(in_count) == set(self.counted[: len(in_count)])
        if in_step:
            self._disturbed = ()
        order = self._order
        if pin := self._pin_at.get(place):
            placement = Placement(place, pin.subject, How(pin.kind), (pin,))
        else:
            placement, order = self._choose(place, waiting, in_count, in_step)

        person = placement.person
        for other in waiting[: waiting.index(person)] if person in waiting else waiting:
            known = self.overtaken.get(other, ())
            if pin:
                self.overtaken[other] = _merged(known, placement.causes)
            elif other == placement.passed_over or other not in self._asked:
                self._asked.add(other)
                self.overtaken[other] = _merged(known, self._obstacles(other) or placement.causes)
        if person in waiting[1:]:
            self._disturbed = _merged(self._disturbed, placement.causes)
        self.placements.append(placement)
        self._placed.append(person)
        self._order = order

    def _choose(
        self, place: int, waiting: Sequence[int], in_count: Sequence[int], in_step: bool
    ) -> tuple[Placement, list[int]]:
        search, reorder = self.kept.search, self._rules.choose == "reorder"
        free = [person for person in waiting if person not in self._pin_of]
        # Those who are next on the counted list but wait for a fixed place of their own.
        causes = tuple(self._pin_of[person] for person in waiting[: waiting.index(free[0])])
        order = search.finish([*self._placed, free[0]], self._order)
        if order and (reorder or (in_step and not causes)):
            how = How.HIGHEST_ABLE if causes else How.COUNTED
            return Placement(place, free[0], how, causes), order

        passed_over, recount = None if order else free[0], None
        if reorder:
            how, able = How.HIGHEST_ABLE, search.first_able(self._placed, free[1:], self._order)
        else:
            how, able = How.ONLY_ABLE, search.able(self._placed, self._order)
        if len(able) > 1:
            how, recount = How.RECOUNTED, self._recount(in_count, sorted(able))
        person = recount.winner if recount else min(able)
        barred = [other for other in free[: free.index(person)] if other not in able]
        obstacles = self.kept.obstacles_to_all(self._placed, barred, self._order)
        causes = _merged(causes, obstacles, self._disturbed if passed_over is None else ())
        return Placement(place, person, how, causes, passed_over, recount), able[person]

    def _obstacles(self, person: int) -> tuple[Cause, ...]:
        """What keeps this person out of the next place; nothing if they are able to take it."""
        if person in self._pin_of:
            return (self._pin_of[person],)
        placed = [*self._placed, person]
        if self.kept.search.finish(placed, self._order):
            return ()
        return self.kept.obstacles(placed, self._order)


def _move(person: int, people: People, elected: Sequence[int], filling: _Filling) -> Move:
    final = [placement.person for placement in filling.placements]
    before, counted, after = (_place(person, order) for order in (elected, filling.counted, final))
    pins = {pin.subject: pin for pin in filling.kept.pins}
    if person in people.left:
        return Move(person, before, None, None, (Cause(Kind.LEFT, person),))
    if person in pins:
        return Move(person, before, counted, after, (pins[person],))
    assert before is not None
    assert counted is not None

    causes: list[Cause] = []
    for other in elected:
        was_above = other in elected[: before - 1]
        if other in people.left and was_above:
            causes.append(Cause(Kind.LEFT, other))
        elif other in people.step_down and was_above != (other in filling.counted[: counted - 1]):
            causes.append(pins[other])
    if after is not None and after < counted:
        # Fixed names above them on the counted list may be all that they passed.
        passed = [p for p in filling.counted[: counted - 1] if p not in final[:after]]
        if any(other not in pins for other in passed):
            causes += filling.placements[after - 1].causes
        causes += [pins[other] for other in passed if other in pins]
    elif after != counted and counted <= len(final):
        causes += filling.overtaken[person]
    return Move(person, before, counted, after, _merged(causes))


def _without_steps_up(
    rules: Balance,
    people: People,
    elected: Sequence[int],
    fill: Callable[[People], _Filling],
) -> People:
    """Nobody steps down to a place above both their counted place and the one they would have.

    If somebody left or a rule was waived, that may have put them lower since they asked. Then
    their request lapses, for it must not stand in the way of that change.
    """
    for person, place in sorted(people.step_down.items()):
        others = {other: at for other, at in people.step_down.items() if other != person}
        staying = replace(people, step_down=others)
        counted = counted_list(staying, elected)
        held = people.fixed.get(person) or _place(person, counted)
        if held is None or place >= held:
            continue
        if person in people.fixed:
            # A fixed place that the list no longer has, or that went to somebody from past its
            # end, may become the last that is free.
            length = field_of(rules, people, counted).length
            if set(range(place + 1, length + 1)) <= set(people.pins(counted).values()):
                continue
        else:
            # A balance rule may have raised them, and they may step down from there.
            with suppress(ConflictError):
                if person in [each.person for each in fill(staying).placements[:place]]:
                    continue
        if people.left or any(rule.waived for rule in rules.rules):
            return _without_steps_up(rules, staying, elected, fill)
        raise BalanceError(
            f"[step_down] gives “{people.names[person]}” place {place}, which is above their place"
            f" {held}. Nobody can step up."
        )
    return people


def _place(person: int, order: Sequence[int]) -> int | None:
    return order.index(person) + 1 if person in order else None


def _merged(*causes: Iterable[Cause]) -> tuple[Cause, ...]:
    return tuple(dict.fromkeys(cause for some in causes for cause in some))
