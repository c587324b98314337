"""Quota-based Phragmén, by Salmi and Woodall. Paragraph numbers are those of Woodall's QPQ."""

from fractions import Fraction

from counting.methods.contest import EXHAUSTED, Contest
from counting.methods.log import Log, act
from counting.methods.phragmen import Phragmen
from counting.methods.tables import Cell, Figure, Verb
from counting.table import Mark


def elect(contest: Contest, seats: int, log: Log) -> list[int]:
    left = list(contest.lot)
    piles = contest.piles(left)
    count = Phragmen(piles.copy(), left)

    def quota() -> Fraction:
        """2.4: the active ballots, over 1 + the seats that exhausted ballots have not filled."""
        return (contest.valid - count.votes[EXHAUSTED]) / (1 + seats - count.load(EXHAUSTED))

    def figures() -> dict[int | Figure, Cell]:
        excluded: dict[int | Figure, Cell] = dict.fromkeys(contest.lot, Mark.EXCLUDED)
        return excluded | count.figures() | {Figure.QUOTA: quota()}

    while len(count.elected) < seats < len(left):
        # 2.5a: elect the highest priority if it exceeds the quota.
        highest, by_lot = count.highest()
        if count.priority(highest) > quota():
            log.round(figures, act(Verb.ELECT, [highest], by_lot))
            count.elect(highest)
            continue
        # 2.5b: otherwise exclude the lowest. Then start again, with nobody elected and no loads.
        lowest, by_lot = count.lowest()
        log.round(figures, act(Verb.EXCLUDE, [lowest], by_lot))
        left.remove(lowest)
        piles.pass_on(lowest)
        count = Phragmen(piles.copy(), left)

    if len(count.elected) == seats:
        return count.elected
    # 2.5b: with all but `seats` candidates excluded, the rest are elected.
    left.sort(key=count.priority, reverse=True)
    log.round(figures, act(Verb.ELECT, left))
    return left
