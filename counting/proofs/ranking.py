"""A ranking as one number, which fits the 30 bytes of one ciphertext.

With M candidates, and d the index of a choice among those not yet chosen,

    v = (d0 + 1) + M * ((d1 + 1) + (M - 1) * ((d2 + 1) + ...))        a blank ballot is 0
"""

from collections.abc import Sequence
from functools import cache
from math import perm

from counting.proofs.group import MOST_INTS
from counting.proofs.wire import require

ENCODING = 1


@cache
def most_choices(candidates: int) -> int:
    """How many choices always fit."""
    largest = 0
    for choices in range(1, candidates + 1):
        largest += perm(candidates, choices)
        if largest >= 256**MOST_INTS:
            return choices - 1
    return candidates


def encode(ranking: Sequence[int], candidates: int) -> bytes:
    most = most_choices(candidates)
    require(len(ranking) <= most, f"A ballot takes at most {most} choices.")
    unchosen = list(range(candidates))
    v, unit = 0, 1
    for choice in ranking:
        require(choice in unchosen, "A ranking names somebody twice, or who is no candidate.")
        v += (unchosen.index(choice) + 1) * unit
        unit *= len(unchosen)
        unchosen.remove(choice)
    return v.to_bytes(MOST_INTS)


def decode(plaintext: bytes, candidates: int) -> tuple[int, ...] | None:
    """None if it is no ranking."""
    unchosen = list(range(candidates))
    v = int.from_bytes(plaintext)
    ranking: list[int] = []
    while v and len(ranking) < most_choices(candidates):
        v, d = divmod(v - 1, len(unchosen))
        ranking.append(unchosen.pop(d))
    return None if v else tuple(ranking)
