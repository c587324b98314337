"""Measures reading: `python -m tests.benchmarks.reading [BALLOTS] [FORMAT...]`. Not a test.

Each file holds made-up ballots, nearly all different, which is the hardest case. It is read in a
fresh process, whose processor time and peak memory are printed.
"""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

import xlsxwriter

NAMES = [f"Name {letter}{letter.lower()}" for letter in "ABCDEFGHIJKLMNOPQRST"]
RANKS = 8

READ = """
import resource, sys, time, counting
start = time.process_time()
total = counting.read_ballots(sys.argv[1]).total
print(total, time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def rankings(ballots):
    draw = random.Random(1)
    for _ in range(ballots):
        yield draw.sample(range(len(NAMES)), draw.randint(4, RANKS))


def blt(ballots):
    yield f"{len(NAMES)} 1"
    yield from (f"1 {' '.join(str(c + 1) for c in ranking)} 0" for ranking in rankings(ballots))
    yield from ["0", *NAMES, "Made up"]


def preflib(ballots):
    yield from (f"# ALTERNATIVE NAME {n}: {name}" for n, name in enumerate(NAMES, 1))
    yield from (f"1: {','.join(str(c + 1) for c in ranking)}" for ranking in rankings(ballots))


def abif(ballots):
    yield from (f"=c{c}:[{name}]" for c, name in enumerate(NAMES))
    yield from (f"1:{'>'.join(f'c{c}' for c in ranking)}" for ranking in rankings(ballots))


def by_rank(ballots):
    yield ",".join(["id", *(f"Rank {n + 1}" for n in range(RANKS))])
    for number, ranking in enumerate(rankings(ballots)):
        yield ",".join([str(number), *(NAMES[c] for c in ranking), *[""] * (RANKS - len(ranking))])


def by_candidate(ballots):
    yield ",".join(NAMES)
    for ranking in rankings(ballots):
        yield ",".join(str(ranking.index(c) + 1) if c in ranking else "" for c in range(len(NAMES)))


def by_choice(ballots):
    yield "ballot_id,rank,choice"
    for number, ranking in enumerate(rankings(ballots)):
        yield from (f"{number},{rank},{NAMES[c]}" for rank, c in enumerate(ranking[:3], 1))


def in_one_cell(ballots):
    yield "id,Ranking"
    for number, ranking in enumerate(rankings(ballots)):
        yield f"{number},{''.join(NAMES[c] + ';' for c in ranking)}"


def xlsx(ballots):
    yield "Precinct,Rank 1,Rank 2,Rank 3,Count"
    for ranking in rankings(ballots):
        yield ",".join(["North", *(NAMES[c] for c in ranking[:3]), "1"])


def write(path, layout, ballots):
    if layout is xlsx:
        with xlsxwriter.Workbook(path) as book:
            sheet = book.add_worksheet()
            for number, line in enumerate(layout(ballots)):
                sheet.write_row(number, 0, line.split(","))
    else:
        with path.open("w") as file:
            file.writelines(line + "\n" for line in layout(ballots))


def main(ballots="200000", *wanted):
    for layout in (blt, preflib, abif, by_rank, by_candidate, by_choice, in_one_cell, xlsx):
        if wanted and layout.__name__ not in wanted:
            continue
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "ballots")
            write(path, layout, int(ballots))
            total, seconds, peak = subprocess.check_output(
                [sys.executable, "-c", READ, path]
            ).split()
            assert int(total) == int(ballots)
            megabytes = int(peak) >> (20 if sys.platform == "darwin" else 10)
            size = path.stat().st_size / 2**20
            print(
                f"{layout.__name__:13}{size:6.1f} MB{float(seconds):7.1f} s{megabytes:6} MB memory"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
