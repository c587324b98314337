"""Bottom-up Phragmén, Section IV: elect all but one of those left, who takes the lowest place."""

from collections.abc import Iterator, Sequence

from counting.methods.contest import Contest
from counting.methods.log import Log, act
from counting.methods.phragmen import Phragmen
from counting.methods.tables import Verb


def places(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    left = contest.without(settled)
    piles = contest.piles(left)
    while left:
        count = Phragmen(piles.copy(), left)
        while len(count.hopefuls) > 1:
            highest, by_lot = count.highest()
            log.round(count.figures, act(Verb.ELECT, [highest], by_lot))
            count.elect(highest)
        (loser,) = count.hopefuls
        yield loser
        left.remove(loser)
        piles.pass_on(loser)
