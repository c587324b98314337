"""Everything the engine knows while it counts one place, as arrays that compiled code can use.

Names are renumbered for the place. With m previously elected, they are 0 to m - 1, and hopeful h
is m + h, in lot order. One more hopeful, who is never in the count, stands for nobody and for
everybody who is struck. On a route, m stands for both the start and the end.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from counting.ballots import Packed, Profile, pack
from counting.limits import MAX_CANDIDATES

NO_BALLOT = 2**32 - 1
REMOVED = 0  # the rank of a hopeful whom step 4 has removed from a ballot
RANKS = MAX_CANDIDATES + 1
ROUNDS_PER_CALL = 256


class Originals:
    """The original ballots as the kernel reads them. They are the same for every place."""

    def __init__(self, profile: Profile | Packed) -> None:
        names, starts, weights = pack(profile)
        self.names = names.astype(np.uint16)
        self.starts = starts.astype(np.uint32)
        self.weights = weights.astype(np.float64)
        self.longest = int(np.diff(starts).max(initial=0))
        self._found: dict[int, tuple[NDArray[np.int64], NDArray[np.uint16]]] = {}

    def find(self, candidate: int) -> tuple[NDArray[np.int64], NDArray[np.uint16]]:
        """A bit for each ballot that ranks the candidate, and the position on each, from 0."""
        if candidate not in self._found:
            size = len(self.weights)
            at = np.flatnonzero(self.names == candidate).astype(np.uint32)
            ballots = np.searchsorted(self.starts, at, side="right") - 1
            holds, position = np.zeros(64 * (size // 64 + 1), np.bool_), np.zeros(size, np.uint16)
            holds[ballots] = True
            position[ballots] = at - self.starts[ballots]
            self._found[candidate] = np.packbits(holds, bitorder="little").view("<i8"), position
        return self._found[candidate]


class State(NamedTuple):
    m: int
    nobody: int  # also the number of hopefuls at the start
    slack: float  # these two are derived in docs/programmers/engine.md
    tolerance: float

    # The original ballots, as in Originals.
    names: NDArray[np.uint16]
    starts: NDArray[np.uint32]
    weights: NDArray[np.float64]
    renumbered: NDArray[np.uint16]  # [candidate]
    holds: NDArray[np.int64]  # [elected]: a bit for each ballot that ranks it
    position: NDArray[np.uint16]  # [elected, ballot]; [end, ballot] is where the active names stop

    # The current ballots.
    hopeful: NDArray[np.uint16]  # [ballot]
    rank: NDArray[np.uint16]  # [ballot]: the hopeful's rank now
    above: NDArray[np.uint16]  # [ballot]: how many elected are active
    home: NDArray[np.uint16]  # [ballot]: the hopeful's position before any reduction
    home_rank: NDArray[np.uint16]  # [ballot]: and its rank there
    top_of_pile: NDArray[np.uint32]  # [hopeful, rank]: a ballot, or NO_BALLOT
    pile_size: NDArray[np.float64]  # [hopeful, rank]: the weight of its ballots
    next_in_pile: NDArray[np.uint32]  # [ballot]
    reduced_to: NDArray[np.int64]  # [hopeful]: 0 if it was not reduced since the last exclusion
    in_count: NDArray[np.bool_]  # [hopeful]

    # The order of promotion, each ballot's route through the elected, and the flows.
    order: NDArray[np.uint16]
    turn: NDArray[np.int64]  # [elected]: its index in order; -1 for the start
    visits: NDArray[np.int64]  # [elected]: a bit for each ballot whose route visits it
    next_stop: NDArray[np.uint16]  # [elected or start, ballot]
    last_stop: NDArray[np.uint16]  # [ballot]
    between: NDArray[np.float64]  # [from, to]: whole numbers of ballots, as are all flows
    arriving: NDArray[np.float64]  # [hopeful, rank, from]

    # Step 3, in floats.
    stale: NDArray[np.int64]  # [0]: the first turn that must be worked out again
    votes: NDArray[np.float64]  # [turn, elected]: just before that turn's promotion
    seats: NDArray[np.float64]  # [turn, elected]
    priority: NDArray[np.float64]  # [elected]: when promoted
    load: NDArray[np.float64]  # [elected]: one over that
    score: NDArray[np.float64]  # [hopeful]: its highest priority or less; 0 once forgotten
    best_rank: NDArray[np.int64]  # [hopeful]: where it last had that priority
    lowest: NDArray[np.bool_]  # [hopeful]: those who are, or may be, level at the bottom

    # What one call of the kernel hands back, a row for each round.
    candidate: NDArray[np.int64]  # [hopeful]: its number outside the engine
    decisions: NDArray[np.int64]  # (candidate * RANKS + rank) * 2 + excluded
    ties: NDArray[np.int64]  # a bit for each candidate who tied


def new_state(ballots: Originals, elected: Sequence[int], hopefuls: Sequence[int]) -> State:
    """A state in which every ballot is still at its start. `hopefuls` is in lot order."""
    m, nobody, size = len(elected), len(hopefuls), len(ballots.weights)
    renumbered = np.full(MAX_CANDIDATES, m + nobody, np.uint16)
    renumbered[[*elected, *hopefuls]] = np.arange(m + nobody)
    holds, position = np.zeros((m, size // 64 + 1), np.int64), np.zeros((m + 1, size), np.uint16)
    for index, candidate in enumerate(elected):
        holds[index], position[index] = ballots.find(candidate)
    ranks = 1 + min(m + 1, ballots.longest)
    slack = (m + 4) * 2.0**-52
    return State(
        m=m,
        nobody=nobody,
        slack=slack,
        tolerance=16 * (m + 1) * slack,
        names=ballots.names,
        starts=ballots.starts,
        weights=ballots.weights,
        renumbered=renumbered,
        holds=holds,
        position=position,
        hopeful=np.zeros(size, np.uint16),
        rank=np.zeros(size, np.uint16),
        above=np.zeros(size, np.uint16),
        home=np.zeros(size, np.uint16),
        home_rank=np.zeros(size, np.uint16),
        top_of_pile=np.full((nobody + 1, ranks), NO_BALLOT, np.uint32),
        pile_size=np.zeros((nobody + 1, ranks)),
        next_in_pile=np.zeros(size, np.uint32),
        reduced_to=np.zeros(nobody, np.int64),
        in_count=np.arange(nobody + 1) < nobody,
        order=np.arange(m, dtype=np.uint16),
        turn=np.array([*range(m), -1], np.int64),
        visits=np.zeros((m, size // 64 + 1), np.int64),
        next_stop=np.zeros((m + 1, size), np.uint16),
        last_stop=np.full(size, m, np.uint16),
        between=np.zeros((m + 1, m)),
        arriving=np.zeros((nobody + 1, ranks, m + 1)),
        stale=np.zeros(1, np.int64),
        votes=np.zeros((m, m)),
        seats=np.zeros((m, m)),
        priority=np.zeros(m),
        load=np.zeros(m),
        score=np.zeros(nobody),
        best_rank=np.ones(nobody, np.int64),
        lowest=np.zeros(nobody, np.bool_),
        candidate=np.array(hopefuls, np.int64),
        decisions=np.zeros(ROUNDS_PER_CALL, np.int64),
        ties=np.zeros((ROUNDS_PER_CALL, max(hopefuls) // 64 + 1), np.int64),
    )
