"""The reference count's decisions, exactly, at real sizes. See docs/programmers/engine.md."""

import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from functools import lru_cache

import numpy as np

from counting.ballots import Packed, Profile
from counting.engine import kernel
from counting.engine.exact import mark_lowest
from counting.engine.state import RANKS, Originals, State, new_state
from counting.record import Decision, PlaceCount

# Up to this much work, plain Python takes about as long as compiled code takes to load.
SMALL_COUNT = 300_000


class Engine:
    """Counts single places on one profile. `lot` holds every candidate who may take part."""

    def __init__(
        self, profile: Profile | Packed, lot: Sequence[int], compiled: bool | None = None
    ) -> None:
        self.ballots = Originals(profile)
        self.lot = tuple(lot)
        if compiled is None:
            work = len(self.ballots.names) * len(lot) + len(lot) ** 4 // 2
            compiled = work > SMALL_COUNT or "counting.engine.compiled" in sys.modules
        self._run_rounds = _compiled_kernel() if compiled else kernel.run_rounds

    def count_place(
        self,
        elected: Sequence[int],
        hopefuls: Collection[int],
        progress: Callable[[int], None] = lambda excluded: None,
    ) -> PlaceCount:
        """Who is next, given who is placed and who is hopeful? Everybody else is struck."""
        in_lot_order = tuple(c for c in self.lot if c in hopefuls)
        state = new_state(self.ballots, elected, in_lot_order)
        decisions: list[Decision] = []
        fresh, too_close, excluded = True, False, 0
        while excluded < len(in_lot_order) - 1:
            if too_close:
                mark_lowest(state)
            rounds, too_close = self._run_rounds(state, fresh, too_close)
            fresh = False
            decisions += _recorded(state, rounds)
            excluded = len(in_lot_order) - int(state.in_count.sum())
            progress(excluded)
        winner = in_lot_order[state.in_count.argmax()]
        return PlaceCount(tuple(elected), in_lot_order, winner, tuple(decisions))


def _compiled_kernel() -> Callable[[State, bool, bool], tuple[int, bool]]:
    from counting.engine.compiled import run_rounds

    return run_rounds


def _recorded(state: State, rounds: int) -> Iterator[Decision]:
    ties = [0] * rounds
    words, size = state.ties[:rounds].astype("<i8").tobytes(), 8 * state.ties.shape[1]
    for row in np.flatnonzero(state.ties[:rounds].any(axis=1)).tolist():
        ties[row] = int.from_bytes(words[row * size : (row + 1) * size], "little")
    return map(_decision, state.decisions[:rounds].tolist(), ties)


@lru_cache(maxsize=2**15)
def _decision(code: int, tie: int) -> Decision:
    """A long count takes the same few thousand decisions over and over, so they are made once."""
    candidate, rank = divmod(code // 2, RANKS)
    return Decision(candidate, rank, bool(code % 2), tie)
