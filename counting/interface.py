"""`counting.count` as programs call it: ballots in any form, counted by any method."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from counting import listing
from counting.balance.rules import Balance
from counting.ballots import Ballots
from counting.errors import AmbiguousFileError, CountingError
from counting.frames import is_frame, read_frame
from counting.listing import Progress
from counting.methods import METHODS, TOP_DOWN, Method, run, silent
from counting.methods.contest import Contest
from counting.result import Result


def count(
    ballots: Ballots | Iterable[Any],
    places: int | None = None,
    guard: bool = False,
    *,
    method: str = TOP_DOWN.name,
    seed: str | None = None,
    lot: Sequence[str | int] | None = None,
    withdraw: Iterable[str | int] | int = (),
    balance: Balance | None = None,
    composition: Balance | None = None,
    progress: Progress | None = None,
    reference: bool = False,
) -> Result:
    """Count the top `places`, or all, and certify the list.

    `ballots` may also be a data frame, or (weight, ranking) pairs. Ties go by the names in `lot`,
    by the order drawn from `seed`, or by the ballots' own order of candidates. `guard`, `balance`
    (once called `composition`) and `reference` belong to the default method, top-down Phragmén.
    """
    chosen = METHODS.get(str(method).lower())
    if chosen is None:
        raise CountingError(f"No method is called “{method}”. They are: {', '.join(METHODS)}.")
    ballots = _as_ballots(ballots)
    leaving: Any = [withdraw] if isinstance(withdraw, str | Real) else withdraw
    ballots = ballots.withdraw(leaving)
    drawn = None if lot is None else [ballots.candidates[ballots.number(name)] for name in lot]
    if chosen is TOP_DOWN:
        return listing.count(
            ballots,
            places,
            guard,
            seed=seed,
            lot=drawn,
            balance=balance,
            composition=composition,
            progress=progress,
            reference=reference,
        )
    if guard or balance or composition or reference:
        raise CountingError("`guard`, `balance` and `reference` belong to top-down alone.")
    if places is not None and places < 1:
        raise CountingError(f"A list needs at least one place, not {places}.")
    return _count_by(chosen, Contest(ballots, seed=seed, lot=drawn), places, seed, progress)


def _as_ballots(given: Any) -> Ballots:
    if isinstance(given, Ballots):
        return given
    if not is_frame(given):
        return Ballots.from_pairs(given)
    try:
        ballots = read_frame(given)
    except AmbiguousFileError as question:
        question.add_note("To answer, count `counting.read_frame(frame, read_as=[KEY])`.")
        raise
    for note in ballots.notes:  # The caller never sees these ballots, and so not their notes.
        warnings.warn(note, stacklevel=3)
    return ballots


@dataclass(frozen=True, kw_only=True)
class MethodResult(Result):
    """The result of another method, which keeps no record of its decisions."""

    method: Method
    rounds_by_lot: int

    @property
    def heading(self) -> str:
        return self.method.title

    def as_json(self) -> dict[str, Any]:
        data = super().as_json()
        for key in "guard", "ties", "decided_by_lot", "same_as_by_parts":
            data.pop(key, None)
        return data | {"rounds_by_lot": self.rounds_by_lot}


def _count_by(
    method: Method,
    contest: Contest,
    places: int | None,
    seed: str | None,
    progress: Progress | None,
) -> Result:
    outcome = run(method, contest, places, progress or silent)
    return MethodResult(
        method=method,
        rounds_by_lot=outcome.rounds_by_lot,
        candidates=contest.names,
        withdrawn=tuple(sorted(contest.ballots.withdrawn)),
        lot=contest.lot,
        total=contest.reading.total,
        valid=contest.valid,
        tidied=contest.reading.tidied,
        guard=False,
        counts=(),
        protections=(),
        listed=outcome.order,
        droop=outcome.droop,
        places=places,
        seed=seed,
        figures=contest.figures(outcome.order) if method.makes_list else None,
    )
