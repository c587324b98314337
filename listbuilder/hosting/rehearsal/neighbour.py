"""Another region's count, which runs again and again while the first members vote."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from counting import Ballots
from counting.files.blt import write_blt
from listbuilder.hosting.rehearsal.journal import Journal
from listbuilder.hosting.rehearsal.officer import Officer
from listbuilder.hosting.rehearsal.script import write_script

BALLOTS = 5000
CANDIDATES = 30

# A smaller vote is over before the first count, and a larger one shows nothing new.
LEAST_VOTERS = 200
MOST_CASTS = 1000


@contextmanager
def counting_next_door(officer: Officer, journal: Journal) -> Iterator[None]:
    region = write_script(voters=BALLOTS, candidates=CANDIDATES, seed=0)
    pairs = [(1, voter.ranking) for voter in region.voters]
    file = write_blt(Ballots.from_pairs(pairs, region.candidates, title="Next door"))
    finished = threading.Event()

    def count() -> None:
        while not finished.is_set() and journal.counts["casts"] < MOST_CASTS:
            officer.count_a_file(file)
            journal.count("counts_meanwhile")

    with ThreadPoolExecutor(1) as thread:
        counting = thread.submit(count)
        try:
            yield
        finally:
            finished.set()
    counting.result()
