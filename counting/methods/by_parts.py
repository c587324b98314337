"""Top-down by parts as a method. A place has one round, which weighs the parts' next names."""

from collections.abc import Iterator, Sequence
from itertools import islice

from counting.listing import count
from counting.methods.contest import Contest
from counting.methods.tables import Log, Verb, act
from counting.parts import merge, split, strengths


def top_down_by_parts(contest: Contest, settled: Sequence[int], log: Log) -> Iterator[int]:
    parts = []
    by_lot: dict[int, int] = {}  # the rounds that the lot decided in a name's own count
    for candidates in split(contest.profile):
        part = contest.part(candidates)
        result = count(
            part.ballots, guard=True, lot=part.named(part.lot), progress=lambda *_: log.pulse()
        )
        parts.append(strengths(result.listed, part.profile))
        for place in result.counts:
            by_lot[place.winner] = sum(len(tie.rounds) for tie in place.ties())
    for winner, heads in islice(merge(parts, contest.lot), len(settled), None):
        level = list(heads.values()).count(heads[winner]) > 1
        log.round(heads.copy, act(Verb.PLACE, [winner], level))
        log.rounds_by_lot += by_lot.get(winner, 0)
        yield winner
