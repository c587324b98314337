"""The end of a place's count, when two were left: whose ballots each had, and how close it was."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

import numpy as np

from counting.ballots import Profile, pack
from counting.record import PlaceCount
from counting.rounds import round_table


class Side(NamedTuple):
    """The ballots that rank one of the last two above the other. Unranked counts as below."""

    candidate: int
    ballots: int
    served: int  # those of them that rank somebody who already has a place higher still


class Runoff(NamedTuple):
    winner: Side
    runner_up: Side
    sources: tuple[tuple[int, int], ...]  # the winner's ballots by first choice, the most first


def runoffs(profile: Profile, candidates: int, counts: Iterable[PlaceCount]) -> Iterator[Runoff]:
    """One for each of these counts, which all had at least two hopefuls."""
    names, starts, weights = pack(profile)
    ballot = np.repeat(np.arange(len(weights)), np.diff(starts))
    ranks = np.full((candidates, len(weights)), candidates, np.int16)
    ranks[names, ballot] = np.arange(len(names)) - starts[ballot]
    firsts = names[starts[:-1]]

    def side(count: PlaceCount, own: int, other: int) -> Side:
        prefer = ranks[own] < ranks[other]
        served = ranks[list(count.elected)].min(axis=0, initial=candidates) < ranks[own]
        return Side(own, int(weights[prefer].sum()), int(weights[prefer & served].sum()))

    for count in counts:
        winner, loser = count.winner, count.decisions[-1].candidate
        prefer, by_first = ranks[winner] < ranks[loser], np.zeros(candidates, np.int64)
        np.add.at(by_first, firsts[prefer], weights[prefer])
        sources = [(c, n) for c, n in enumerate(by_first.tolist()) if n]
        sources.sort(key=lambda source: -source[1])
        yield Runoff(side(count, winner, loser), side(count, loser, winner), tuple(sources))


def comparisons_lost(count: PlaceCount) -> list[int]:
    """The rounds in which the runner-up was lowest, counted from when only two were left."""
    loser = count.decisions[-1].candidate
    stage = (count.decisions[number - 1] for number in count.stages()[-1])
    return [number for number, decision in enumerate(stage, 1) if decision.candidate == loser]


def closest(profile: Profile, lot: Sequence[int], count: PlaceCount) -> tuple[Fraction, Fraction]:
    """The winner's and the runner-up's priority where the runner-up lost most narrowly.

    To be excluded they had to be lowest at each of their ranks, so the last round is no margin.
    """
    two = count.winner, count.decisions[-1].candidate
    kept = {*count.elected, *two}
    ballots: Counter[tuple[int, ...]] = Counter()
    for weight, ranking in profile:
        names = [c for c in ranking if c in kept]
        second = next(islice((i for i, c in enumerate(names) if c in two), 1, None), None)
        if names:
            ballots[tuple(names[:second])] += weight
    current = [(weight, ranking) for ranking, weight in ballots.items()]

    # A round ends once the winner is promoted, when some of the runner-up's ballots may not have
    # reached them. A third hopeful, whom nobody ranks, makes it go on until both are promoted.
    nobody = max(lot) + 1
    decisions = count.decisions[count.stages()[-1].start - 1 :]
    last_two = PlaceCount(count.elected, (*two, nobody), count.winner, decisions)
    tables = (round_table(current, [*lot, nobody], last_two, n) for n in comparisons_lost(count))
    pairs = ((table.priority(two[0]), table.priority(two[1])) for table in tables)
    return min(pairs, key=lambda pair: pair[0] - pair[1])
