"""The reference count: steps 1 to 6 of Section V of Hyman's paper, literally, in fractions.

It is slow on purpose. Read it beside the paper; the engine must take the same decisions.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from counting.ballots import Profile
from counting.record import Decision, PlaceCount, mask
from counting.rounds import Column, RoundTable, Row


@dataclass
class CurrentBallot:
    weight: int
    names: list[int]
    load: Fraction = Fraction(0)


class ReferenceCount:
    """Counts single places on one profile. `lot` holds every candidate who may take part."""

    def __init__(self, profile: Profile, lot: Sequence[int]) -> None:
        self.profile = profile
        self.lot = tuple(lot)

    def count_place(
        self,
        elected: Sequence[int],
        hopefuls: Collection[int],
        progress: Callable[[int], None] = lambda excluded: None,
    ) -> PlaceCount:
        """Who is next, given who is placed and who is hopeful? Everybody else is struck."""
        decisions = []
        remaining = set(hopefuls)
        for table in self.rounds(elected, hopefuls):
            decisions.append(table.decision)
            if table.decision.excluded:
                remaining.remove(table.decision.candidate)
            progress(len(hopefuls) - len(remaining))
        (winner,) = remaining
        in_lot_order = tuple(c for c in self.lot if c in hopefuls)
        return PlaceCount(tuple(elected), in_lot_order, winner, tuple(decisions))

    def rounds(self, elected: Collection[int], hopefuls: Collection[int]) -> Iterator[RoundTable]:
        remaining = set(hopefuls)
        number = 0
        # Step 5: if only one hopeful remains, that candidate is elected.
        while len(remaining) > 1:
            current = copy_current_ballots(self.profile, elected, remaining)
            excluded = False
            # Step 6: while L is on some current ballot, return to step 3.
            while not excluded:
                rows, lowest, tied = promote(current, elected, remaining, self.lot)
                rank = reduce(current, lowest)
                excluded = all(lowest not in ballot.names for ballot in current)
                number += 1
                decision = Decision(lowest, rank, excluded, mask(tied))
                yield RoundTable(number, frozenset(hopefuls) - remaining, rows, decision)
            # Step 5: exclude L, discard the current ballots and return to step 1.
            remaining.remove(lowest)


def copy_current_ballots(
    profile: Profile, elected: Collection[int], hopefuls: Collection[int]
) -> list[CurrentBallot]:
    """Step 1: copy each ballot down to, but without, its second hopeful."""
    current = []
    for weight, ranking in profile:
        names = [c for c in ranking if c in elected or c in hopefuls]
        hopeful_at = [index for index, c in enumerate(names) if c in hopefuls]
        if len(hopeful_at) > 1:
            names = names[: hopeful_at[1]]
        current.append(CurrentBallot(weight, names))
    return current


def supported(
    ballot: CurrentBallot, hopefuls: Collection[int], promoted: Collection[int]
) -> Column | None:
    """Step 2: the highest active name not yet promoted. Those below the hopeful are inactive."""
    for rank, candidate in enumerate(ballot.names, 1):
        if candidate in hopefuls:
            return None if candidate in promoted else Column(candidate, rank)
        if candidate not in promoted:
            return Column(candidate)
    return None


def priority(supporters: Sequence[CurrentBallot]) -> Fraction:
    """Phragmén's V / (1 + S)."""
    votes = sum(ballot.weight for ballot in supporters)
    seats = sum(ballot.weight * ballot.load for ballot in supporters)
    return Fraction(votes) / (1 + seats)


def promote(
    current: Sequence[CurrentBallot],
    elected: Collection[int],
    hopefuls: Collection[int],
    lot: Sequence[int],
) -> tuple[tuple[Row, ...], int, list[int]]:
    """Step 3: promote by priority until one hopeful, L, remains.

    Returns the table's rows, L, and the hopefuls who tied for L's part, if any did.
    """
    promoted: dict[int, Fraction] = {}
    rows: list[Row] = []
    row_is_open = False
    while True:
        supporters = defaultdict(list)
        for ballot in current:
            if column := supported(ballot, hopefuls, promoted):
                supporters[column].append(ballot)
        priorities = {column: priority(ballots) for column, ballots in supporters.items()}

        # Of equal priorities, max() takes the first: the earliest in the lot, at its highest rank.
        waiting = [c for c in lot if (c in elected or c in hopefuls) and c not in promoted]
        columns = {
            c: sorted(column for column in priorities if column.candidate == c)
            or [Column(c, int(c in hopefuls))]
            for c in waiting
        }
        remaining = [c for c in waiting if c in hopefuls]
        if len(remaining) == 1:
            (lowest,) = remaining
            last = max(priorities.get(column, 0) for column in columns[lowest])
            level = [c for c in hopefuls if promoted.get(c) == last]
            return tuple(rows), lowest, [*level, lowest] if level else []
        best = max((x for c in waiting for x in columns[c]), key=lambda x: priorities.get(x, 0))

        row = rows.pop() if row_is_open else Row(priorities, frozenset(promoted), ())
        rows.append(Row(row.priorities, row.promoted_before, (*row.promotions, best)))
        row_is_open = best.candidate in hopefuls

        promoted[best.candidate] = priorities.get(best, Fraction(0))
        for ballot in supporters[best]:
            ballot.load = 1 / priorities[best]


def reduce(current: Sequence[CurrentBallot], lowest: int) -> int:
    """Step 4: clear the loads, and move L down wherever it has its highest rank, p. Returns p."""
    for ballot in current:
        ballot.load = Fraction(0)
    holding = [ballot.names for ballot in current if lowest in ballot.names]
    if not holding:
        return 0
    p = min(names.index(lowest) for names in holding)
    for names in holding:
        if names.index(lowest) != p:
            continue
        if p + 1 < len(names):
            names[p], names[p + 1] = names[p + 1], names[p]
        else:
            names.remove(lowest)
    return p + 1
