"""Times the balance rules, in seconds of processor time beyond the count. Not part of the test run.

python -m tests.benchmarks.balance CANDIDATES [NUMBER OF RULES...]
"""

import random
import sys
import time

import counting
import counting.engine.compiled
from counting.balance.file import from_data

SHARES = {"woman": 0.5, "young": 0.25, "north": 0.35, "south": 0.35, "minority": 0.2, "new": 0.4}
RULES = [
    {"tag": "woman", "alternate": True},
    {"tag": "young", "block": 5, "at_least": 1},
    {"tag": "north", "from": 5, "percent": 25},
    {"tag": "south", "from": 5, "percent": 25},
    {"tag": "minority", "top": 10, "at_least": 2},
    {"tag": "new", "block": 4, "at_most": 2},
    {"max_drop": 8, "soft": True},
]


def seconds(ballots, balance=None):
    start = time.process_time()
    counting.count(ballots, balance=balance)
    return time.process_time() - start


def main(candidates, *sizes):
    rng = random.Random(1)
    names = [f"C{number}" for number in range(candidates)]
    appeal = {name: rng.random() ** 2 + 0.05 for name in names}
    pairs = [
        (1, sorted(names, key=lambda name: -appeal[name] * rng.random())[: rng.randint(3, 15)])
        for _ in range(500)
    ]
    ballots = counting.Ballots.from_pairs(pairs, names)
    tags = {tag: rng.sample(names, int(candidates * share)) for tag, share in SHARES.items()}
    count_alone = min(seconds(ballots), seconds(ballots))
    for size in sizes or (1, 3, 6):
        for choose in "reorder", "recount":
            rules = from_data({"choose": choose, "tags": tags, "rule": RULES[:size]})
            taken = seconds(ballots, rules) - count_alone
            print(f"{candidates} candidates, {size} rules, {choose}: {taken:.1f} s", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
