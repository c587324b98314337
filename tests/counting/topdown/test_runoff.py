"""The last two of a place's count, against the ballots read one by one."""

from collections import Counter
from random import Random

from counting import Ballots, count
from counting.reference import ReferenceCount
from counting.rounds import round_table
from counting.runoff import closest, comparisons_lost, runoffs


def above(ranking, one, other):
    return one in ranking and other not in ranking[: ranking.index(one)]


def test_the_runner_up_is_credited_with_ballots_that_the_round_never_reached():
    # For place 2, B is promoted before A, so no table passes the 10 ballots on from A to C.
    ballots = Ballots.from_pairs([(10, "AC"), (1, "C"), (30, "B")])
    profile, lot = ballots.read().profile, (0, 1, 2)
    second = ReferenceCount(profile, lot).count_place([0], [1, 2])
    assert round_table(profile, lot, second, len(second.decisions)).priority(2) == 0
    assert closest(profile, lot, second) == (30, 5)


def test_what_a_places_page_says_holds_on_ballots_full_of_ties():
    random = Random(14)
    for _ in range(60):
        pairs = [
            (random.randint(1, 3), random.sample("ABCDE", random.randint(1, 5))) for _ in "123456"
        ]
        ballots = Ballots.from_pairs(pairs, "ABCDE")
        profile, result = ballots.read().profile, count(ballots, reference=True)
        counts = result.counts[:-1]
        for each, (won, lost, sources) in zip(counts, runoffs(profile, 5, counts), strict=True):
            for side, other in (won, lost), (lost, won):
                own = [(n, r) for n, r in profile if above(r, side.candidate, other.candidate)]
                served = [
                    n for n, r in own if any(above(r, c, side.candidate) for c in each.elected)
                ]
                assert (side.ballots, side.served) == (sum(n for n, _ in own), sum(served))
            firsts = Counter()
            for n, ranking in profile:
                firsts[ranking[0]] += n * above(ranking, won.candidate, lost.candidate)
            assert dict(sources) == +firsts

            high, low = closest(profile, result.lot, each)
            rounds = [each.stages()[-1][n - 1] for n in comparisons_lost(each)]
            tables = [round_table(profile, result.lot, each, n) for n in rounds]
            assert low <= high <= won.ballots
            assert high in [table.priority(won.candidate) for table in tables]
            assert (high == low) == any(table.decision.tie for table in tables)
            if not (won.served or lost.served):
                assert (high, low) == (won.ballots, lost.ballots)
