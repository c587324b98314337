"""The lot order, which is fixed before the count and settles every tie."""

from collections.abc import Sequence
from hashlib import sha256

from counting.ballots import Ballots
from counting.errors import CountingError


def lot_order(
    ballots: Ballots, *, seed: str | None = None, lot: Sequence[str] | None = None
) -> tuple[int, ...]:
    """The standing candidates, with the winner of any tie first.

    That is the order of the names in `lot`, or the one drawn from `seed`, or the ballots' own.
    """
    if seed is not None and lot is not None:
        raise CountingError("Give a seed or a lot order, not both.")
    if seed is not None:
        return tuple(sorted(ballots.standing, key=lambda c: ticket(seed, ballots.candidates[c])))
    if lot is None:
        return ballots.standing
    order = tuple(c for c in map(ballots.number, lot) if c not in ballots.withdrawn)
    if tuple(sorted(order)) != ballots.standing:
        raise CountingError("The lot order must name every standing candidate once.")
    return order


def ticket(seed: str, name: str) -> str:
    """SHA-256, in hex, of the seed, a line feed and the name in UTF-8. The lowest comes first."""
    return sha256(f"{seed}\n{name}".encode(errors="surrogateescape")).hexdigest()
