"""What a count keeps: its decisions. The reference count and the engine both write this."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple


class Decision(NamedTuple):
    """How one round ended: with its lowest hopeful, the paper's L, reduced or excluded."""

    candidate: int
    rank: int  # L's highest rank on a current ballot, the paper's p; 0 if L was on none
    excluded: bool
    tie: int = 0  # a bit for each hopeful who was level at the bottom, L too; 0 if L was alone

    @property
    def tied(self) -> tuple[int, ...]:
        return members(self.tie)


@dataclass(frozen=True)
class Tie:
    """Rounds in a row in which the lot chose L from the same hopefuls, less those it excluded."""

    place: int
    rounds: range  # counted from 1
    tied: tuple[int, ...]
    decisions: tuple[Decision, ...]


@dataclass(frozen=True)
class PlaceCount:
    """The count for one place. Candidates who are neither elected nor hopeful were struck."""

    elected: tuple[int, ...]
    hopefuls: tuple[int, ...]  # in lot order
    winner: int
    decisions: tuple[Decision, ...] = field(repr=False)  # one for each round

    @property
    def place(self) -> int:
        return len(self.elected) + 1

    def stages(self) -> list[range]:
        """The rounds, counted from 1, that led to each exclusion. The last one made it."""
        ends = [n for n, decision in enumerate(self.decisions, 1) if decision.excluded]
        return [range(start + 1, end + 1) for start, end in zip([0, *ends], ends, strict=False)]

    def ties(self) -> Iterator[Tie]:
        start = 0
        for end, decision in enumerate(self.decisions, 1):
            if not decision.tie:
                start = end
                continue
            still_level = decision.tie & ~(decision.excluded << decision.candidate)
            if end == len(self.decisions) or self.decisions[end].tie != still_level:
                run = self.decisions[start:end]
                yield Tie(self.place, range(start + 1, end + 1), run[0].tied, run)
                start = end


def mask(candidates: Iterable[int]) -> int:
    """A set of candidates as a number with one bit for each."""
    return sum(1 << c for c in candidates)


def members(bits: int) -> tuple[int, ...]:
    return tuple(c for c in range(bits.bit_length()) if bits >> c & 1)
