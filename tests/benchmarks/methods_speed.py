"""CPU seconds that each method takes in a comparison. It is not part of the test run.

python -m tests.benchmarks.methods_speed FILE
"""

import sys
from time import process_time

from counting import read_ballots
from counting.methods import METHODS, TOP_DOWN
from counting.methods.comparison import examine
from counting.methods.contest import Contest

if __name__ == "__main__":
    contest = Contest(read_ballots(sys.argv[1]))
    for method in METHODS.values():
        if method is not TOP_DOWN:
            start = process_time()
            examine(method, contest)
            print(f"{method.name:20}{process_time() - start:8.2f}", flush=True)
