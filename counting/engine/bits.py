"""Sets of ballots or candidates as rows of 64-bit words."""

import numpy as np
from numpy.typing import NDArray

BIT = np.int64(1) << np.arange(64)


def flip(sets: NDArray[np.int64], row: int, member: int) -> None:
    """Add the member to the set in this row, or take it out if it is there."""
    sets[row, member >> 6] ^= BIT[member & 63]


def lowest_bit(word: int) -> int:
    """The index of the lowest bit that is set. Compiled code has one instruction for it."""
    return (int(word) & -int(word)).bit_length() - 1
