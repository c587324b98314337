"""Checks `irv` and `stv` against a peer. It is not part of the test run.

    python -m venv /tmp/peer && /tmp/peer/bin/pip install pref_voting    # or pyrankvote
    python -m tests.benchmarks.methods_against_peers pref_voting /tmp/peer/bin/python [BLT...]

Without files it counts seeded random profiles. Counts in which our lot settled a tie are left
out, since the peers draw their own.
"""

import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

PROFILES = 1000


def pref_voting(method, candidates, profile, seats):
    from pref_voting.iterative_methods import instant_runoff_for_truncated_linear_orders
    from pref_voting.profiles_with_ties import ProfileWithTies
    from pref_voting.proportional_methods import stv_scottish

    rankings = [{c: rank for rank, c in enumerate(ranking, 1)} for _, ranking in profile]
    ballots = ProfileWithTies(rankings, [w for w, _ in profile], candidates=candidates)
    if method == "irv":
        return [int(c) for c in instant_runoff_for_truncated_linear_orders(ballots)]
    return [int(c) for c in stv_scottish(ballots, num_seats=seats)]


def pyrankvote(method, candidates, profile, seats):
    import pyrankvote as peer

    people = {c: peer.Candidate(str(c)) for c in candidates}
    ballots = [b for w, r in profile for b in [peer.Ballot([people[c] for c in r])] * w]
    if method == "irv":
        result = peer.instant_runoff_voting(list(people.values()), ballots)
    else:
        result = peer.single_transferable_vote(list(people.values()), ballots, seats)
    return [int(winner.name) for winner in result.get_winners()]


def contests(files):
    from counting import Ballots, read_ballots

    rng = random.Random(1)
    for path in files:
        yield read_ballots(path), 3
    for _ in range(0 if files else PROFILES):
        names = "ABCDEFGH"[: rng.randint(3, 8)]
        shortest = rng.choice([1, len(names)])
        pairs = [
            (rng.randint(1, 200), rng.sample(names, rng.randint(shortest, len(names))))
            for _ in range(rng.randint(10, 30))
        ]
        yield Ballots.from_pairs(pairs, names), rng.randint(1, len(names) - 1)


def main(peer, python, *files):
    from counting.methods import METHODS, run
    from counting.methods.contest import Contest

    cases, ours, tally = [], [], Counter()
    for ballots, stv_seats in contests(files):
        contest = Contest(ballots)
        for method, seats in (("irv", 1), ("stv", min(stv_seats, len(contest.lot)))):
            outcome = run(METHODS[method], contest, seats)
            if outcome.rounds_by_lot:
                tally[method, "left out"] += 1
            else:
                cases.append([method, contest.lot, contest.profile, seats])
                ours.append(sorted(outcome.order))
    answer = subprocess.run(
        [python, "-I", Path(__file__), "--as-peer", peer],
        input=json.dumps(cases),
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    for case, mine, theirs in zip(cases, ours, json.loads(answer.stdout), strict=True):
        tally[case[0], "same" if mine == sorted(theirs) else "different"] += 1
        if mine != sorted(theirs):
            print(json.dumps({"ours": mine, "theirs": theirs, "case": case}), file=sys.stderr)
    for (method, verdict), number in sorted(tally.items()):
        print(method, verdict, number)


if __name__ == "__main__":
    if sys.argv[1] == "--as-peer":
        count = {"pref_voting": pref_voting, "pyrankvote": pyrankvote}[sys.argv[2]]
        print(json.dumps([count(*case) for case in json.load(sys.stdin)]))
    else:
        main(*sys.argv[1:])
