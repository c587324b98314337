"""Steps 1, 2, 4 and 5: the current ballots, in a pile for each hopeful and rank."""

from counting.engine.routes import cut_route, extend_route
from counting.engine.state import NO_BALLOT, REMOVED, State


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
    for source in range(s.m + 1):
        s.arriving[hopeful, rank, source] = 0
    return ballot


def put_in_pile(s: State, ballot: int, hopeful: int, rank: int) -> None:
    s.hopeful[ballot] = hopeful
    s.rank[ballot] = rank
    s.next_in_pile[ballot] = s.top_of_pile[hopeful, rank]
    s.top_of_pile[hopeful, rank] = ballot
    s.arriving[hopeful, rank, s.last_stop[ballot]] += s.weights[ballot]
