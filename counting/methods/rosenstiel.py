"""Rosenstiel's bottom-up STV: elect all but one of those left, who takes the lowest place."""

from collections.abc import Iterator, Sequence

from counting.methods.contest import Contest
from counting.methods.log import Log
from counting.methods.stv import Stv


def places(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    left = contest.without(settled)
    while len(left) > 1:
        count = Stv(contest, left, len(left) - 1, log)
        count.run()
        (loser,) = set(left).difference(count.elected)
        yield loser
        left.remove(loser)
    yield from left
