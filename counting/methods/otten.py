"""Otten's top-down STV: for place N, count N seats and exclude nobody who is already placed."""

from collections.abc import Iterator, Sequence

from counting.methods.contest import Contest
from counting.methods.log import Log
from counting.methods.stv import Stv


def places(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    placed = set(settled)
    while len(placed) < len(contest.lot):
        winner = _next_place(contest, placed, log)
        yield winner
        placed.add(winner)


def _next_place(contest: Contest, placed: set[int], log: Log) -> int:
    """The first other candidate to be elected: by reaching the quota, or as the last one left."""
    count = Stv(contest, contest.lot, len(placed) + 1, log)
    count.run(protected=placed, until=lambda: not placed.issuperset(count.elected))
    winner, *rivals = (c for c in count.elected if c not in placed)
    if rivals and count.standing[rivals[0]] == count.standing[winner]:
        log.mark_by_lot()
    return winner
