"""Does every solid coalition have its share of the top N places, for every N?

The Droop certificate answers that, and the guard reorders a list until the answer is yes.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from counting.ballots import Packed, Profile, pack
from counting.record import mask, members


@dataclass(frozen=True)
class Coalition:
    """A set of candidates, and the ballots that have exactly this set as their first choices."""

    candidates: tuple[int, ...]
    ballots: int

    def owed(self, places: int, valid: int) -> int:
        """How many of the top places: one for each Droop quota that its ballots exceed."""
        return min(len(self.candidates), (self.ballots * (places + 1) - 1) // valid)


@dataclass(frozen=True)
class Gap:
    """Among the top `places` a coalition is owed more than it has."""

    places: int
    owed: int
    has: int


@dataclass(frozen=True)
class Shortfall:
    coalition: Coalition
    gaps: tuple[Gap, ...]


@dataclass(frozen=True)
class Certificate:
    places: int  # the top 1, 2 and so on up to this many were checked
    coalitions: int  # how many were large enough to be owed a place
    shortfalls: tuple[Shortfall, ...]

    @property
    def holds(self) -> bool:
        return not self.shortfalls


def solid_coalitions(profile: Profile | Packed, candidates: int) -> list[Coalition]:
    """The coalitions that could be owed a place on a list of so many, the smallest sets first."""
    names, starts, weights = pack(profile)
    if not len(names):
        return []
    too_few = int(weights.sum()) // candidates
    at, ends = starts[:-1], starts[1:]
    # Each ballot's first choices so far, as a bit mask of one or more words.
    prefixes = np.zeros((int(names.max()) // 64 + 1, len(weights)), "<u8")
    found = []
    while weights.sum() > too_few:
        word, bit = np.divmod(names[at], 64)
        prefixes[word, np.arange(len(at))] |= np.uint64(1) << bit.astype(np.uint64)
        order = np.lexsort(prefixes)
        # Rare prefixes stay, since ABC and BAC merge later.
        prefixes, weights, at, ends = prefixes[:, order], weights[order], at[order] + 1, ends[order]
        firsts = np.flatnonzero(np.r_[True, (prefixes[:, 1:] != prefixes[:, :-1]).any(axis=0)])
        sizes = np.add.reduceat(weights, firsts)
        for group in np.flatnonzero(sizes > too_few):
            bits = int.from_bytes(prefixes[:, firsts[group]].tobytes(), "little")
            found.append(Coalition(members(bits), int(sizes[group])))
        longer = at < ends
        prefixes, weights, at, ends = prefixes[:, longer], weights[longer], at[longer], ends[longer]
    return found


def certify(order: Sequence[int], coalitions: Iterable[Coalition], valid: int) -> Certificate:
    """Check the top N of `order`, for every N, against these coalitions."""
    shortfalls = []
    owed_any = 0
    for coalition in coalitions:
        if not coalition.owed(len(order), valid):
            continue
        owed_any += 1
        inside = set(coalition.candidates)
        gaps, has = [], 0
        for places, candidate in enumerate(order, 1):
            has += candidate in inside
            if has < (owed := coalition.owed(places, valid)):
                gaps.append(Gap(places, owed, has))
        if gaps:
            shortfalls.append(Shortfall(coalition, tuple(gaps)))
    return Certificate(len(order), owed_any, tuple(shortfalls))


class Requirement(NamedTuple):
    """The top `places` must hold `owed` of this coalition's candidates."""

    places: int
    owed: int
    coalition: Coalition


def requirements(
    coalitions: Iterable[Coalition], places: int, standing: int, valid: int
) -> tuple[Requirement, ...]:
    """What a certificate of so many places asks of a list, from the top.

    Left out is whatever every list would meet, and whatever follows from an earlier requirement.
    """
    asked = [
        # The shortest top whose quota the coalition exceeds so many times.
        Requirement(owed * valid // coalition.ballots, owed, coalition)
        for coalition in coalitions
        for owed in range(1, coalition.owed(places, valid) + 1)
    ]
    asked.sort(key=lambda r: (r.places, len(r.coalition.candidates), r.coalition.candidates))
    kept: list[tuple[int, Requirement]] = []
    for requirement in asked:
        inside = requirement.coalition.candidates
        if requirement.owed > requirement.places - (standing - len(inside)):
            bits = mask(inside)
            assured = (r.owed - (other & ~bits).bit_count() for other, r in reversed(kept))
            if not any(number >= requirement.owed for number in assured):
                kept.append((bits, requirement))
    return tuple(requirement for _, requirement in kept)


@dataclass(frozen=True)
class Protection:
    """A candidate would have gone to `place`, but a coalition needed them above it."""

    place: int
    candidate: int
    coalition: Coalition
    owed: int  # among the places above


def guard_list(
    counted: Sequence[int], coalitions: Sequence[Coalition], valid: int
) -> tuple[tuple[int, ...], tuple[Protection, ...]]:
    """Fill the list from the bottom, each time with the lowest whom no coalition needs above."""
    rest = list(counted)
    inside = [(coalition, set(coalition.candidates)) for coalition in coalitions]
    bottom_up, protections = [], []
    while rest:
        place = len(rest)
        tight = [(c, left) for c, left in inside if left and len(left) <= c.owed(place - 1, valid)]
        for candidate in reversed(rest):
            needs = next((c for c, left in tight if candidate in left), None)
            if needs is None:
                break
            protections.append(Protection(place, candidate, needs, needs.owed(place - 1, valid)))
        else:
            raise AssertionError(f"No candidate can take place {place}, though one always can.")
        rest.remove(candidate)
        bottom_up.append(candidate)
        for _, left in inside:
            left.discard(candidate)
    return tuple(reversed(bottom_up)), tuple(protections)
