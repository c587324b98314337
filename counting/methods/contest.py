"""What every method starts from: the ballots as a table of ranks, and piles to sort them into."""

from collections.abc import Collection, Iterable, Sequence
from copy import copy
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from counting.ballots import Ballots, lot_order, pack
from counting.droop import Coalition, solid_coalitions
from counting.errors import CountingError
from counting.figures import Figures, figures_of

Ranks = NDArray[np.int16]
Numbers = NDArray[np.int64]

# All bits are set, so `rank | UNRANKED` strikes a candidate from a ballot.
UNRANKED = np.iinfo(np.int16).max
# The last column and the last pile, where a ballot goes that has no candidate left.
EXHAUSTED = -1

# Different ballots times candidates. The table of ranks takes two bytes for each.
MAX_CELLS = 50_000_000


class Contest:
    """The valid ballots and the lot order, prepared once for any number of counts."""

    def __init__(
        self, ballots: Ballots, *, seed: str | None = None, lot: Sequence[str] | None = None
    ) -> None:
        self.ballots = ballots
        self.names = ballots.candidates
        self.lot = lot_order(ballots, seed=seed, lot=lot)
        self.reading = ballots.read()
        self.profile, self.valid = self.reading.profile, self.reading.valid
        if not self.valid:
            raise CountingError(
                "No ballot ranks a standing candidate, so there is nothing to count."
            )

    @cached_property
    def weights(self) -> Numbers:
        return np.array([weight for weight, _ in self.profile], np.int64)

    @cached_property
    def ranks(self) -> Ranks:
        """ranks[b, c] is where ballot b has candidate c, from 0."""
        self.check_size()
        names, starts, _ = pack(self.profile)
        ballot = np.repeat(np.arange(len(self.profile)), np.diff(starts))
        ranks = np.full((len(self.profile), len(self.names) + 1), UNRANKED, np.int16)
        ranks[ballot, names] = np.arange(len(names)) - starts[ballot]
        ranks[:, EXHAUSTED] = UNRANKED - 1
        return ranks

    @cached_property
    def coalitions(self) -> list[Coalition]:
        return solid_coalitions(self.profile, len(self.lot))

    def figures(self, listed: Sequence[int]) -> Figures:
        return figures_of(listed, pack(self.profile), self.coalitions, self.lot, len(self.names))

    def check_size(self) -> None:
        if len(self.profile) * len(self.names) > MAX_CELLS:
            raise CountingError(
                f"{len(self.profile):,} different ballots for {len(self.names)} candidates are too "
                f"many to compare methods on: the two multiplied may come to {MAX_CELLS:,}."
            )

    def named(self, candidates: Iterable[int]) -> list[str]:
        return [self.names[c] for c in candidates]

    def without(self, settled: Collection[int]) -> list[int]:
        """The other standing candidates, in lot order."""
        return [c for c in self.lot if c not in settled]

    def part(self, group: Collection[int]) -> "Contest":
        """The contest among these candidates, on the ballots that rank no others."""
        inside = frozenset(group)
        lines = tuple(line for line in self.profile if inside.issuperset(line[1]))
        ballots = Ballots(self.names, lines, frozenset(range(len(self.names))) - inside)
        return Contest(ballots, lot=self.named(self.lot))

    def piles(self, among: Iterable[int]) -> "Piles":
        return Piles(self.ranks, self.weights, among)


class Piles:
    """Each ballot lies with its highest choice among the candidates who can still take ballots."""

    def __init__(self, ranks: Ranks, weights: Numbers, among: Iterable[int]) -> None:
        self.ranks, self.weights = ranks, weights
        self.struck = np.full(ranks.shape[1], UNRANKED, np.int16)
        self.struck[[*among, EXHAUSTED]] = 0
        self.holder = (ranks | self.struck).argmin(axis=1)

    def copy(self) -> "Piles":
        twin = copy(self)
        twin.struck, twin.holder = self.struck.copy(), self.holder.copy()
        return twin

    def close(self, candidate: int) -> None:
        """No more ballots come to this candidate."""
        self.struck[candidate] = UNRANKED

    def pass_on(self, candidate: int) -> Numbers:
        """Close this candidate's pile and move it to the next choices. Returns who moved."""
        self.close(candidate)
        moved: Numbers = (self.holder == candidate).nonzero()[0]
        self.holder[moved] = (self.ranks.take(moved, axis=0) | self.struck).argmin(axis=1)
        return moved

    def votes(self, among: Numbers | slice = slice(None)) -> list[int]:
        """How many of these ballots lie in each pile. MAX_BALLOTS keeps the float sums exact."""
        sums = np.bincount(self.holder[among], self.weights[among], len(self.struck))
        votes: list[int] = sums.astype(np.int64).tolist()
        return votes
