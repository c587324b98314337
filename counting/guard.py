"""The guard: the stage after the count that makes a list Droop compliant for every N."""

from collections.abc import Sequence
from dataclasses import dataclass

from counting.droop import Coalition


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
    inside = {coalition: set(coalition.candidates) for coalition in coalitions}
    bottom_up, protections = [], []
    while rest:
        place = len(rest)
        owed = {coalition: coalition.owed(place - 1, valid) for coalition in coalitions}
        tight = [c for c in coalitions if len(inside[c]) <= owed[c]]
        for candidate in reversed(rest):
            needs = next((c for c in tight if candidate in inside[c]), None)
            if needs is None:
                break
            protections.append(Protection(place, candidate, needs, owed[needs]))
        else:
            raise AssertionError(f"No candidate can take place {place}, though one always can.")
        rest.remove(candidate)
        bottom_up.append(candidate)
        for left in inside.values():
            left.discard(candidate)
    return tuple(reversed(bottom_up)), tuple(protections)
