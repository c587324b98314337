"""Instant runoff: exclude the candidate with the fewest votes until one is left."""

from fractions import Fraction

from counting.methods.contest import Contest
from counting.methods.log import Log, act
from counting.methods.tables import Cell, Verb
from counting.table import Mark


def elect(contest: Contest, seats: int, log: Log) -> list[int]:
    assert seats == 1
    hopefuls = list(contest.lot)
    piles = contest.piles(hopefuls)

    def figures() -> dict[int, Cell]:
        return {c: Fraction(votes[c]) if c in hopefuls else Mark.EXCLUDED for c in contest.lot}

    while len(hopefuls) > 1:
        votes = piles.votes()
        fewest = min(votes[c] for c in hopefuls)
        *level, lowest = (c for c in hopefuls if votes[c] == fewest)
        actions = [act(Verb.EXCLUDE, [lowest], bool(level))]
        if len(hopefuls) == 2:
            actions.append(act(Verb.ELECT, set(hopefuls) - {lowest}))
        log.round(figures, *actions)
        hopefuls.remove(lowest)
        piles.pass_on(lowest)
    return hopefuls
