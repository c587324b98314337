"""The one function that makes a list, for the pages, the command line and the verifier."""

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import replace

from counting.balance.conditions import match_people
from counting.balance.filling import compose, rejections, strike
from counting.balance.outcome import Balanced
from counting.balance.rules import Balance
from counting.ballots import Ballots, Packed, Profile, lot_order, pack
from counting.droop import Coalition, certify, guard_list, solid_coalitions
from counting.engine import Engine
from counting.errors import CountingError
from counting.figures import figures_of
from counting.parts import list_by_parts, split
from counting.record import PlaceCount
from counting.reference import ReferenceCount
from counting.result import Result

# The version of the counting and balance rules, which every bundle records. A change to any
# decision or reason needs a new number, and the old behaviour kept for bundles with the old one.
RULES_VERSION = 1

# A count of only the top places goes on to the end, to tell whether they are those of top-down by
# parts too, if at most so many candidates stand. With more, that could take long.
MOST_COUNTED_ON = 60

# Called with the work done and all the work. To cancel the count, raise from it.
Progress = Callable[[int, int], None]
Counter = Engine | ReferenceCount


def count(
    ballots: Ballots | Iterable[tuple[int, Iterable[str]]],
    places: int | None = None,
    guard: bool = False,
    *,
    seed: str | None = None,
    lot: Sequence[str] | None = None,
    withdraw: Iterable[str] = (),
    balance: Balance | None = None,
    composition: Balance | None = None,
    progress: Progress | None = None,
    reference: bool = False,
) -> Result:
    """Count the top `places`, or all, by top-down Phragmén and certify the list.

    `guard` makes the list Droop compliant where the count is not. Ties go by the names in `lot`,
    by the order drawn from `seed`, or by the ballots' own order of candidates. With `balance`
    the result is the balanced list, which `places` only cuts; `composition` is an older name for
    it. `reference` uses the slow, literal count in place of the engine.
    """
    if not isinstance(ballots, Ballots):
        ballots = Ballots.from_pairs(ballots)
    if places is not None and places < 1:
        raise CountingError(f"A list needs at least one place, not {places}.")
    if composition is not None:
        if balance is not None:
            raise TypeError("Give `balance` or `composition`, not both.")
        balance = composition
    if not isinstance(balance, Balance | None):
        raise TypeError("`balance` takes what `read_balance` returns.")
    rules = balance or Balance()
    people = match_people(rules, ballots.candidates)

    # Stage 1: strike the withdrawn, read, and strike those whom Re-Open Nominations rejects.
    ballots = ballots.withdraw([withdraw] if isinstance(withdraw, str) else withdraw)
    if rules.on_leaving == "recount":
        ballots = replace(ballots, withdrawn=ballots.withdrawn | people.left)
    reopen = set() if people.reopen is None else {people.reopen}
    drawn = lot_order(replace(ballots, withdrawn=ballots.withdrawn | reopen), seed=seed, lot=lot)
    if not drawn:
        raise CountingError("No candidate is standing, so there is no list to make.")
    reading = ballots.read()
    if not reading.valid:
        raise CountingError("No ballot ranks a standing candidate, so there is nothing to count.")
    rejected = () if people.reopen is None else rejections(reading.profile, people.reopen, drawn)
    struck = reopen | {rejection.candidate for rejection in rejected}
    profile, standing = strike(reading.profile, struck), [c for c in drawn if c not in struck]

    # Stage 2: count, then guard.
    length = len(standing) if balance else min(places or len(standing), len(standing))
    packed = pack(profile)
    counter = ReferenceCount(profile, standing) if reference else Engine(packed, standing)
    steps = _Steps(progress, len(standing), len(standing) if guard else length, rules)
    counts = _count_places(counter, steps)
    listed = tuple(count.winner for count in counts)
    coalitions, valid = solid_coalitions(packed, len(standing)), _total(profile)
    listed, protections = guard_list(listed, coalitions, valid) if guard else (listed, ())
    result = Result(
        candidates=ballots.candidates,
        withdrawn=tuple(sorted(ballots.withdrawn)),
        lot=drawn,
        total=reading.total,
        valid=reading.valid,
        tidied=reading.tidied,
        guard=guard,
        counts=counts,
        protections=protections,
        listed=listed[:length],
        droop=certify(listed[:length], coalitions, valid),
        places=places,
        seed=seed,
    )
    by_parts = _by_parts(result.counted, standing, profile, packed, coalitions, steps.repeat)
    if balance is None:
        return _with_figures(result, packed, coalitions, by_parts)

    # Stages 3 and 4, and the second certificate.
    def recount(elected: Sequence[int], hopefuls: Collection[int]) -> PlaceCount:
        return counter.count_place(elected, hopefuls, lambda excluded: steps.repeat())

    composing = compose(rules, people, listed, recount, steps.balanced)
    final = tuple(placement.person for placement in composing.placements)[:places]
    if leavers := people.left.intersection(standing):
        profile = strike(profile, leavers)
        packed = pack(profile)
        coalitions = solid_coalitions(packed, len(composing.counted))
    balanced = Balanced(
        rules=rules,
        outsiders=people.names[len(ballots.candidates) :],
        reopen=people.reopen,
        rejected=rejected,
        left=tuple(sorted(people.left)),
        elected=listed,
        count_droop=result.droop,
        count_ballots=valid,
        final_ballots=_total(profile),
        **composing._asdict(),
    )
    in_count = [person for person in final if person in composing.counted]
    droop = certify(in_count, coalitions, balanced.final_ballots)
    result = replace(result, listed=final, droop=droop, balanced=balanced)
    return _with_figures(result, packed, coalitions, by_parts)


def add_figures(result: Result, ballots: Ballots) -> Result:
    """Give a result that was stored without figures those that `count` would give it today."""
    profile = replace(ballots, withdrawn=frozenset(result.withdrawn)).read().profile
    everybody = set(range(len(result.candidates))).difference(result.withdrawn)
    in_count = [c for c in result.lot if not result.balanced or c in result.balanced.elected]
    profile = strike(profile, everybody.difference(in_count))
    packed = pack(profile)
    coalitions = solid_coalitions(packed, len(in_count))
    by_parts = _by_parts(result.counted, in_count, profile, packed, coalitions, lambda: None)
    if leavers := set(in_count).difference(result.standing):
        packed = pack(strike(profile, leavers))
        coalitions = solid_coalitions(packed, len(result.standing))
    return _with_figures(result, packed, coalitions, by_parts)


def _with_figures(
    result: Result, packed: Packed, coalitions: Sequence[Coalition], by_parts: Sequence[int] | None
) -> Result:
    figures = figures_of(result.listed, packed, coalitions, result.standing, len(result.people))
    if by_parts is not None:
        figures = replace(figures, by_parts=result.listed == by_parts[: len(result.listed)])
    elif not result.droop.holds:
        figures = replace(figures, by_parts=False)
    return replace(result, figures=figures)


def _by_parts(
    counted: Sequence[int],
    lot: Sequence[int],
    profile: Profile,
    packed: Packed,
    coalitions: Sequence[Coalition],
    tick: Callable[[], None],
) -> tuple[int, ...] | None:
    """The list of top-down by parts, or None if too many places are still to be counted."""
    order = list(counted)
    if len(order) < len(lot):
        if len(lot) > MOST_COUNTED_ON:
            return None
        engine = Engine(packed, lot)
        while hopefuls := set(lot).difference(order):
            order.append(engine.count_place(order, hopefuls, lambda excluded: tick()).winner)
    parts = split(packed)
    if len(parts) == 1:
        return guard_list(order, coalitions, _total(profile))[0]
    return list_by_parts(parts, profile, order, lot)


class _Steps:
    """Progress in exclusions. Where places may be recounted, that is taken to cost as many."""

    def __init__(
        self, progress: Progress | None, standing: int, places: int, rules: Balance
    ) -> None:
        self.places = places
        self._progress = progress or (lambda done, total: None)
        self._counting = sum(standing - place for place in range(1, places + 1))
        self._composing = self._counting if rules.rules or rules.fixed else 0
        self._done = 0

    def counted(self, exclusions: int) -> None:
        self._done = exclusions
        self.repeat()

    def balanced(self, share: float) -> None:
        self.counted(self._counting + int(share * self._composing))

    def repeat(self) -> None:
        self._progress(self._done, self._counting + self._composing)


def _count_places(counter: Counter, steps: _Steps) -> tuple[PlaceCount, ...]:
    hopefuls = set(counter.lot)
    counts: list[PlaceCount] = []
    made = 0

    def report(excluded: int) -> None:
        steps.counted(made + excluded)

    while len(counts) < steps.places:
        counts.append(counter.count_place([count.winner for count in counts], hopefuls, report))
        hopefuls.remove(counts[-1].winner)
        made += len(hopefuls)
    return tuple(counts)


def _total(profile: Profile) -> int:
    return sum(weight for weight, _ in profile)
