"""Times our verifier and Belenios's tool on one archive, in seconds of processor time.

python -m tests.benchmarks.proofs BALLOTS
"""

import random
import resource
import sys
import time
from contextlib import contextmanager

from counting import proofs
from tests.counting.proofs.made_up import Vote
from tests.fixtures.belenios import Tool

CANDIDATES = 50


@contextmanager
def timed(what, clock=time.process_time):
    start = clock()
    yield
    print(f"{clock() - start:8.2f} s  {what}", flush=True)


def main(size):
    vote = Vote(CANDIDATES, voters=size)
    rankings = [random.sample(range(CANDIDATES), CANDIDATES) for _ in range(size)]
    tally = vote.count(vote.ballots(rankings))
    archive = tally.archive
    print(f"The archive has {len(archive) / 1e6:.0f} MB.")

    proofs.group.get_generator.cache_clear()
    with timed("Our verifier"):
        proofs.Tally.verify(archive, tally.record).open()
    with timed("belenios-tool", lambda: sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])):
        Tool("belenios-tool").verify(archive)


if __name__ == "__main__":
    main(int(sys.argv[1]))
