"""The one function that makes a list, for the pages, the command line and the verifier."""

from collections.abc import Callable, Iterable, Sequence

from counting.ballots import Ballots
from counting.droop import certify, solid_coalitions
from counting.engine import Engine
from counting.errors import CountingError
from counting.guard import guard_list
from counting.lot import lot_order
from counting.record import PlaceCount
from counting.reference import ReferenceCount
from counting.result import Result

# Called with the exclusions made and the exclusions needed. To cancel the count, raise from it.
Progress = Callable[[int, int], None]


def count(
    ballots: Ballots | Iterable[tuple[int, Iterable[str]]],
    places: int | None = None,
    guard: bool = False,
    *,
    seed: str | None = None,
    lot: Sequence[str] | None = None,
    withdraw: Iterable[str] = (),
    progress: Progress | None = None,
    reference: bool = False,
) -> Result:
    """Count the top `places`, or all, by top-down Phragmén and certify the list.

    `guard` makes the list Droop compliant where the count is not. Ties go by the names in `lot`,
    by the order drawn from `seed`, or by the ballots' own order of candidates. `reference` uses
    the slow, literal count in place of the engine.
    """
    if not isinstance(ballots, Ballots):
        ballots = Ballots.from_pairs(ballots)
    ballots = ballots.withdraw([withdraw] if isinstance(withdraw, str) else withdraw)
    if places is not None and places < 1:
        raise CountingError(f"A list needs at least one place, not {places}.")
    order = lot_order(ballots, seed=seed, lot=lot)
    if not order:
        raise CountingError("No candidate is standing, so there is no list to make.")
    reading = ballots.read()
    if not reading.valid:
        raise CountingError("No ballot ranks a standing candidate, so there is nothing to count.")

    length = min(places or len(order), len(order))
    counter = (ReferenceCount if reference else Engine)(reading.profile, order)
    counts = _count_places(counter, len(order) if guard else length, progress)
    listed = tuple(count.winner for count in counts)
    coalitions = solid_coalitions(reading.profile, len(order))
    listed, protections = guard_list(listed, coalitions, reading.valid) if guard else (listed, ())
    return Result(
        candidates=ballots.candidates,
        withdrawn=tuple(sorted(ballots.withdrawn)),
        lot=order,
        total=reading.total,
        valid=reading.valid,
        tidied=reading.tidied,
        guard=guard,
        counts=counts,
        protections=protections,
        listed=listed[:length],
        droop=certify(listed[:length], coalitions, reading.valid),
    )


def _count_places(
    counter: Engine | ReferenceCount, places: int, progress: Progress | None
) -> tuple[PlaceCount, ...]:
    hopefuls = set(counter.lot)
    needed = sum(len(hopefuls) - place for place in range(1, places + 1))
    counts: list[PlaceCount] = []
    made = 0

    def report(excluded: int) -> None:
        if progress:
            progress(made + excluded, needed)

    while len(counts) < places:
        counts.append(counter.count_place([count.winner for count in counts], hopefuls, report))
        hopefuls.remove(counts[-1].winner)
        made += len(hopefuls)
    return tuple(counts)
