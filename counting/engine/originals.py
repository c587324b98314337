"""The original ballots as the kernel reads them. They are the same for every place."""

import numpy as np
from numpy.typing import NDArray

from counting.ballots import Profile
from counting.packed import pack


class Originals:
    def __init__(self, profile: Profile) -> None:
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
