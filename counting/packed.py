"""A profile as flat arrays, for the engine and the certificate."""

from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from counting.ballots import Profile


class Packed(NamedTuple):
    """Ballot i ranks names[starts[i]:starts[i + 1]] and counts weights[i] times."""

    names: NDArray[np.int16]
    starts: NDArray[np.int64]
    weights: NDArray[np.int64]


def pack(profile: Profile) -> Packed:
    rankings = [ranking for _, ranking in profile]
    starts = np.cumsum([0, *map(len, rankings)], dtype=np.int64)
    names = np.fromiter(chain.from_iterable(rankings), np.int16, starts[-1])
    return Packed(names, starts, np.array([weight for weight, _ in profile], np.int64))
