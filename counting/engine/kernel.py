"""The rounds of one place. These functions run both as they are and compiled by numba."""

from math import inf

import numpy as np
from numpy.typing import NDArray

from counting.engine.state import NO_BALLOT, RANKS, REMOVED, ROUNDS_PER_CALL, State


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
    s.decisions[row] = (s.candidate[lowest] * RANKS + rank) * 2 + excluded
    return excluded


# Steps 1, 2, 4 and 5: the current ballots, in a pile for each hopeful and rank.


def deal(s: State) -> None:
    """Steps 1 and 2, at the start of a place: every ballot goes to its highest hopeful."""
    for ballot in range(len(s.weights)):
        s.next_stop[s.m, ballot] = s.m
        pass_to_next_hopeful(s, ballot)


def highest_rank(s: State, hopeful: int) -> int:
    """The paper's p, or REMOVED if the hopeful is on no current ballot."""
    for rank in range(1, s.top_of_pile.shape[1]):
        if s.top_of_pile[hopeful, rank] != NO_BALLOT:
            return rank
    return REMOVED


def reduce(s: State, hopeful: int, rank: int) -> None:
    """Step 4: at this rank, transpose the hopeful with the elected below it, or remove it."""
    ballot = take_pile(s, hopeful, rank)
    while ballot != NO_BALLOT:
        following = s.next_in_pile[ballot]
        below = next_name(s, ballot)
        if below < s.m:
            s.position[s.m, ballot] += 1
            extend_route(s, ballot, below)
        put_in_pile(s, ballot, hopeful, rank + 1 if below < s.m else REMOVED)
        ballot = following
    s.reduced_to[hopeful] = rank + 1
    s.score[hopeful] = 0.0


def exclude(s: State, hopeful: int) -> None:
    """Step 5, and step 1 again, touching only the ballots that differ from a fresh copy.

    The excluded hopeful's reductions need no undoing: they made active just those elected who
    stand above each ballot's next hopeful.
    """
    s.in_count[hopeful] = False
    s.reduced_to[hopeful] = 0
    for other in range(s.nobody):
        if s.reduced_to[other]:
            if s.reduced_to[other] < s.top_of_pile.shape[1]:
                undo_reductions(s, other, s.reduced_to[other])
            undo_reductions(s, other, REMOVED)
            s.reduced_to[other] = 0
            for each in range(s.nobody):
                s.score[each] = 0.0
    ballot = take_pile(s, hopeful, REMOVED)
    while ballot != NO_BALLOT:
        following = s.next_in_pile[ballot]
        pass_to_next_hopeful(s, ballot)
        ballot = following


def undo_reductions(s: State, hopeful: int, rank: int) -> None:
    ballot = take_pile(s, hopeful, rank)
    while ballot != NO_BALLOT:
        following = s.next_in_pile[ballot]
        cut_route(s, ballot, s.home[ballot])
        s.position[s.m, ballot] = s.home[ballot] + 1
        s.above[ballot] = s.home_rank[ballot] - 1
        put_in_pile(s, ballot, hopeful, s.home_rank[ballot])
        ballot = following


def pass_to_next_hopeful(s: State, ballot: int) -> None:
    """Make the elected active down to the ballot's next hopeful, and give the ballot to it."""
    name = next_name(s, ballot)
    while name < s.m:
        s.position[s.m, ballot] += 1
        extend_route(s, ballot, name)
        name = next_name(s, ballot)
    if name == s.m + s.nobody:
        put_in_pile(s, ballot, s.nobody, REMOVED)
        return
    s.home[ballot] = s.position[s.m, ballot]
    s.home_rank[ballot] = s.above[ballot] + 1
    s.position[s.m, ballot] += 1
    put_in_pile(s, ballot, name - s.m, s.home_rank[ballot])


def next_name(s: State, ballot: int) -> int:
    """Skip the excluded, and return the first name below the active ones; at the end, nobody."""
    start, end = s.starts[ballot], s.starts[ballot + 1]
    for at in range(start + s.position[s.m, ballot], end):
        name: int = s.renumbered[s.names[at]]
        if name < s.m or s.in_count[name - s.m]:
            s.position[s.m, ballot] = at - start
            return name
    s.position[s.m, ballot] = end - start
    return s.m + s.nobody


def take_pile(s: State, hopeful: int, rank: int) -> int:
    """Empty a pile, with the flows into it, and return its top ballot."""
    ballot: int = s.top_of_pile[hopeful, rank]
    s.top_of_pile[hopeful, rank] = NO_BALLOT
    s.pile_size[hopeful, rank] = 0
    for source in range(s.m + 1):
        s.arriving[hopeful, rank, source] = 0
    return ballot


def put_in_pile(s: State, ballot: int, hopeful: int, rank: int) -> None:
    s.hopeful[ballot] = hopeful
    s.rank[ballot] = rank
    s.next_in_pile[ballot] = s.top_of_pile[hopeful, rank]
    s.top_of_pile[hopeful, rank] = ballot
    s.pile_size[hopeful, rank] += s.weights[ballot]
    s.arriving[hopeful, rank, s.last_stop[ballot]] += s.weights[ballot]


# Routes and flows. A ballot stops at just those of its active elected who are promoted later than
# all above them. From its last stop it arrives at its hopeful.


def add_flow(s: State, ballot: int, source: int, target: int, weight: float) -> None:
    if target == s.m:
        s.arriving[s.hopeful[ballot], s.rank[ballot], source] += weight
    else:
        s.between[source, target] += weight


def extend_route(s: State, ballot: int, elected: int) -> None:
    """One more of the elected is active on a ballot that is in no pile, below all the others."""
    last = s.last_stop[ballot]
    s.above[ballot] += 1
    if s.turn[elected] > s.turn[last]:
        s.stale[0] = min(s.stale[0], s.turn[last] + 1)
        s.between[last, elected] += s.weights[ballot]
        s.next_stop[last, ballot] = elected
        s.next_stop[elected, ballot] = s.m
        s.last_stop[ballot] = elected
        flip(s.visits, elected, ballot)


def cut_route(s: State, ballot: int, position: int) -> None:
    """Drop the stops from this position on, for a ballot that is in no pile."""
    if s.last_stop[ballot] == s.m or s.position[s.last_stop[ballot], ballot] < position:
        return
    last = s.m
    while s.position[s.next_stop[last, ballot], ballot] < position:
        last = s.next_stop[last, ballot]
    s.stale[0] = min(s.stale[0], s.turn[last] + 1)
    source, stop = last, s.next_stop[last, ballot]
    while stop != s.m:
        s.between[source, stop] -= s.weights[ballot]
        flip(s.visits, stop, ballot)
        source, stop = stop, s.next_stop[stop, ballot]
    s.next_stop[last, ballot] = s.m
    s.last_stop[ballot] = last


def swap_turns(s: State, turn: int) -> None:
    """Exchange two neighbours in the order of promotion, and mend the routes that hold both."""
    early, late = s.order[turn], s.order[turn + 1]
    s.order[turn], s.order[turn + 1] = late, early
    s.turn[late], s.turn[early] = turn, turn + 1
    s.stale[0] = min(s.stale[0], turn)
    for word in range(s.visits.shape[1]):
        at_both = s.visits[late, word] & s.visits[early, word]
        at_late_only = s.visits[late, word] & s.holds[early, word] & ~at_both
        while at_both:
            bit = lowest_bit(at_both)
            at_both ^= BIT[bit]
            skip_stop(s, 64 * word + bit, early, late)
        while at_late_only:
            bit = lowest_bit(at_late_only)
            at_late_only ^= BIT[bit]
            ballot = 64 * word + bit
            if s.position[early, ballot] < s.position[s.next_stop[late, ballot], ballot]:
                insert_stop(s, ballot, late, early)


def skip_stop(s: State, ballot: int, before: int, stop: int) -> None:
    """The route before, stop, after becomes before, after."""
    weight, after = s.weights[ballot], s.next_stop[stop, ballot]
    s.between[before, stop] -= weight
    add_flow(s, ballot, stop, after, -weight)
    add_flow(s, ballot, before, after, weight)
    s.next_stop[before, ballot] = after
    flip(s.visits, stop, ballot)
    if after == s.m:
        s.last_stop[ballot] = before


def insert_stop(s: State, ballot: int, before: int, stop: int) -> None:
    """The route before, after becomes before, stop, after."""
    weight, after = s.weights[ballot], s.next_stop[before, ballot]
    s.between[before, stop] += weight
    add_flow(s, ballot, before, after, -weight)
    add_flow(s, ballot, stop, after, weight)
    s.next_stop[before, ballot] = stop
    s.next_stop[stop, ballot] = after
    flip(s.visits, stop, ballot)
    if after == s.m:
        s.last_stop[ballot] = stop


# Step 3 in floats, from the flows. docs/programmers/engine.md derives what floats may decide.


def promote_elected(s: State) -> None:
    """Promote the previously elected by priority, mending the order where it is out of date.

    The turns before the first changed flow stand as they were.
    """
    for turn in range(s.stale[0], s.m):
        pass_ballots_on(s, turn)
        if is_outdone(s, turn):
            for later in range(strongest_turn(s, turn), turn, -1):
                swap_turns(s, later - 1)
        elected = s.order[turn]
        # Exact priorities never rise from one promotion to the next, so rounding must not either.
        ceiling = s.priority[s.order[turn - 1]] if turn else inf
        s.priority[elected] = min(ceiling, priority_at(s, turn, elected))
        if s.priority[elected] > 0:
            s.load[elected] = 1 / s.priority[elected]
    s.stale[0] = s.m


def pass_ballots_on(s: State, turn: int) -> None:
    """Work out this turn's V and S from the turn before, and the flows from whoever had that."""
    if turn == 0:
        for target in range(s.m):
            s.votes[0, target] = s.between[s.m, target]
        return
    source = s.order[turn - 1]
    load = s.load[source]
    for target in range(s.m):
        s.votes[turn, target] = s.votes[turn - 1, target] + s.between[source, target]
        s.seats[turn, target] = s.seats[turn - 1, target] + s.between[source, target] * load
    s.votes[turn, source] = 0.0


def priority_at(s: State, turn: int, elected: int) -> float:
    priority: float = s.votes[turn, elected] / (1 + s.seats[turn, elected])
    return priority


def is_outdone(s: State, turn: int) -> bool:
    """Has another a higher priority, by more than the slack that keeps ties from swapping?"""
    bar = priority_at(s, turn, s.order[turn]) * (1 + s.slack)
    higher = 0
    for other in range(s.m):
        higher += s.votes[turn, other] > bar * (1 + s.seats[turn, other])
    return higher > 0


def strongest_turn(s: State, first: int) -> int:
    strongest, highest = first, 0.0
    for turn in range(first, s.m):
        priority = priority_at(s, first, s.order[turn])
        if priority > highest:
            strongest, highest = turn, priority
    return strongest


def rank_priority(s: State, hopeful: int, rank: int) -> float:
    """The highest priority that a hopeful reaches at one rank."""
    if s.top_of_pile[hopeful, rank] == NO_BALLOT:
        return 0.0
    votes, seats = s.arriving[hopeful, rank, s.m], 0.0
    highest: float = votes
    for turn in range(s.m):
        source = s.order[turn]
        # From here on, arriving ballots carry too much load to raise the priority.
        if highest > s.priority[source]:
            break
        flow = s.arriving[hopeful, rank, source]
        if flow > 0:
            votes += flow
            seats += flow * s.load[source]
            highest = max(highest, votes / (1 + seats))
    return highest


def find_score(s: State, hopeful: int, enough: float) -> float:
    """The highest priority of any of its ranks, unless its last best rank is above `enough`."""
    best = s.best_rank[hopeful]
    score = rank_priority(s, hopeful, best)
    if score <= enough:
        for rank in range(1, s.top_of_pile.shape[1]):
            # No priority is higher than its number of ballots.
            if s.pile_size[hopeful, rank] > score and rank != best:
                priority = rank_priority(s, hopeful, rank)
                if priority > score:
                    score, s.best_rank[hopeful] = priority, rank
    return score


def find_lowest(s: State) -> bool:
    """Mark the hopefuls who may have the lowest score. True if all those surely have it."""
    # The last round's L is likely to be low again, which spares most of the work on the others.
    first = 0
    for hopeful in range(s.nobody):
        if s.lowest[hopeful]:
            first = hopeful
    least = inf
    for step in range(s.nobody):
        hopeful = first - step if step <= first else step
        enough = least * (1 + s.tolerance)
        # A score falls only where it is forgotten, so an old one that is high enough will do.
        if s.in_count[hopeful] and s.score[hopeful] <= enough:
            s.score[hopeful] = find_score(s, hopeful, enough)
            least = min(least, s.score[hopeful])
    close = 0
    for hopeful in range(s.nobody):
        s.lowest[hopeful] = s.in_count[hopeful] and s.score[hopeful] <= least * (1 + s.tolerance)
        close += s.lowest[hopeful]
    return close == 1 or least == 0 or plainly_level(s, least / (1 + s.tolerance))


def plainly_level(s: State, floor: float) -> bool:
    """Do the marked hopefuls get the same flows, at every rank that reaches `floor`?

    Then they tie whatever the loads are, and most ties need no fractions.
    """
    model, model_rank = -1, -1
    for hopeful in range(s.nobody):
        if not s.lowest[hopeful]:
            continue
        for rank in range(1, s.top_of_pile.shape[1]):
            if s.pile_size[hopeful, rank] < floor or rank_priority(s, hopeful, rank) < floor:
                continue
            if model < 0:
                model, model_rank = hopeful, rank
            if s.arriving[hopeful, rank, s.m] != s.arriving[model, model_rank, s.m]:
                return False
            for turn in range(s.m):
                source = s.order[turn]
                if s.priority[source] < floor:
                    break
                flow = s.arriving[hopeful, rank, source]
                if flow != s.arriving[model, model_rank, source]:
                    return False
                if flow > 0 and not clearly_later(s, turn):
                    return False
    return True


def clearly_later(s: State, turn: int) -> bool:
    """Is this turn surely after all before it, so that its ballots' last stop is right?"""
    if turn == 0:
        return True
    return bool(s.priority[s.order[turn]] * (1 + s.tolerance) < s.priority[s.order[turn - 1]])


# Sets of ballots or candidates, as rows of 64-bit words.


BIT = np.int64(1) << np.arange(64)


def flip(sets: NDArray[np.int64], row: int, member: int) -> None:
    """Add the member to the set in this row, or take it out if it is there."""
    sets[row, member >> 6] ^= BIT[member & 63]


def lowest_bit(word: int) -> int:
    """The index of the lowest bit that is set. Compiled code has one instruction for it."""
    return (int(word) & -int(word)).bit_length() - 1
