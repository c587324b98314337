"""Each ballot's route through the previously elected, and the flows that the routes add up to.

Given the order of promotion, a ballot stops at just those of its active elected who are promoted
later than all above them. From its last stop it arrives at its hopeful.
"""

from counting.engine.bits import BIT, flip, lowest_bit
from counting.engine.state import State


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
