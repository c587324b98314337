"""Steps 3 to 6, round after round. This and what it calls run both compiled and as they are."""

from counting.engine.bits import flip
from counting.engine.floats import find_lowest, promote_elected
from counting.engine.piles import deal, exclude, highest_rank, reduce
from counting.engine.state import REMOVED, ROUNDS_PER_CALL, State


def run_rounds(s: State, fresh: bool, settled: bool) -> tuple[int, bool]:
    """Count until the place is won, the record is full, or floats cannot tell who is lowest.

    `fresh` says that the place begins, and `settled` that fractions have marked the lowest for
    the first round. Returns the number of rounds recorded, and whether fractions are needed.
    """
    if fresh:
        deal(s)
    remaining = 0
    for hopeful in range(s.nobody):
        remaining += s.in_count[hopeful]
    rounds = 0
    while remaining > 1 and rounds < ROUNDS_PER_CALL:
        if rounds > 0 or not settled:
            promote_elected(s)
            if not find_lowest(s):
                return rounds, True
        remaining -= end_round(s, rounds)
        rounds += 1
    return rounds, False


def end_round(s: State, row: int) -> bool:
    """Reduce L, exclude it if it is then on no ballot, and record that. True if it was excluded."""
    for word in range(s.ties.shape[1]):
        s.ties[row, word] = 0
    lowest, level = 0, 0
    for hopeful in range(s.nobody):
        if s.lowest[hopeful]:
            lowest, level = hopeful, level + 1  # the latest in the lot
            flip(s.ties, row, s.candidate[hopeful])
    if level == 1:
        flip(s.ties, row, s.candidate[lowest])

    rank = highest_rank(s, lowest)
    if rank != REMOVED:
        reduce(s, lowest, rank)
    excluded = highest_rank(s, lowest) == REMOVED
    if excluded:
        exclude(s, lowest)
    s.decisions[row, 0] = s.candidate[lowest]
    s.decisions[row, 1] = rank
    s.decisions[row, 2] = excluded
    return excluded
