"""Times the engine, the reference count and a peer on the same ballots. Not part of the test run.

    python -m tests.benchmarks.count_speed 12000x50 120000x50full FILE ... [--limit SECONDS]

Times are processor time. With "full", every ballot ranks everybody.

The peer is pyrankvote (pip install pyrankvote). It counts by another method, STV repeated from
the bottom up, so only its time compares. It and the reference count are stopped after the limit.
"""

import argparse
import re
import resource
from statistics import median
from time import process_time

from counting import count, read_ballots
from counting.result import dump_result
from counting.rounds import round_table
from tests.benchmarks.party import party


def timed(work, *arguments):
    start = process_time()
    result = work(*arguments)
    return process_time() - start, result


def deadline(limit, unit):
    end = process_time() + limit

    def check(done, total):
        if process_time() > end:
            raise TimeoutError(f"stopped after {limit} s, at {done:,} of {total:,} {unit}")

    return check


def reference(ballots, limit):
    return count(ballots, reference=True, progress=deadline(limit, "exclusions"))


def peer(ballots, limit):
    import pyrankvote

    check = deadline(limit, "places")
    left = {c: pyrankvote.Candidate(ballots.candidates[c]) for c in ballots.standing}
    profile, places = ballots.read().profile, len(left)
    while len(left) > 1:
        check(places - len(left), places)
        papers = []
        for weight, ranking in profile:
            if names := [left[c] for c in ranking if c in left]:
                papers += [pyrankvote.Ballot(names)] * weight
        stv = pyrankvote.single_transferable_vote(list(left.values()), papers, len(left) - 1)
        winners = stv.get_winners()
        del left[next(c for c, person in left.items() if person not in winners)]


def slowest_table(ballots, result):
    """Of the first, middle and last round of some ten places."""
    profile = ballots.read().profile
    return max(
        timed(round_table, profile, result.lot, place, number)[0]
        for place in result.counts[-2 :: -max(1, len(result.counts) // 10)]
        for number in {1, (len(place.decisions) + 1) // 2, len(place.decisions)}
    )


def measure(source, limit, repeats):
    size = re.fullmatch(r"(\d+)x(\d+)(full)?", source)
    ballots = party(int(size[1]), int(size[2]), full=size[3]) if size else read_ballots(source)
    runs = [timed(count, ballots) for _ in range(repeats)]
    result = runs[0][1]
    print(f"{source}: {sum(len(place.decisions) for place in result.counts):,} rounds")
    print(f"  engine         {median(seconds for seconds, _ in runs):.2f} s")
    print(f"  slowest table  {slowest_table(ballots, result):.2f} s")
    print(f"  stored record  {len(dump_result(result)) / 1e6:.2f} MB")
    print(f"  peak memory    {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000} MB")
    for other in (reference, peer) if limit else ():
        try:
            seconds, theirs = timed(other, ballots, limit)
        except (TimeoutError, ImportError) as reason:
            print(f"  {other.__name__:14} {reason}")
            continue
        print(f"  {other.__name__:14} {seconds:.2f} s")
        if other is reference and theirs != result:
            raise SystemExit("The engine and the reference count differ.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sources", nargs="+", metavar="BALLOTSxCANDIDATES or FILE")
    parser.add_argument("--limit", type=int, default=60, help="0 times the engine alone")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    count(party(2000, 30))  # Loads the compiled kernel.
    for each in arguments.sources:
        measure(each, arguments.limit, arguments.runs)
