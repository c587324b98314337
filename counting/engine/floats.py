"""Step 3 in floats, from the flows alone. docs/programmers/engine.md says what they may decide."""

from math import inf

from counting.engine.routes import swap_turns
from counting.engine.state import NO_BALLOT, State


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


def rank_priority(s: State, hopeful: int, rank: int, enough: float) -> float:
    """The highest priority that a hopeful reaches at one rank, or the first above `enough`."""
    if s.top_of_pile[hopeful, rank] == NO_BALLOT:
        return 0.0
    votes, seats = s.arriving[hopeful, rank, s.m], 0.0
    highest: float = votes
    for turn in range(s.m):
        source = s.order[turn]
        # From here on, arriving ballots carry too much load to raise the priority.
        if highest > min(enough, s.priority[source]):
            break
        flow = s.arriving[hopeful, rank, source]
        if flow > 0:
            votes += flow
            seats += flow * s.load[source]
            highest = max(highest, votes / (1 + seats))
    return highest


def find_score(s: State, hopeful: int, enough: float) -> float:
    """The highest priority of any of its ranks, unless its last best rank is above `enough`."""
    score = rank_priority(s, hopeful, s.best_rank[hopeful], enough)
    if score <= enough:
        for rank in range(1, s.top_of_pile.shape[1]):
            priority = rank_priority(s, hopeful, rank, inf)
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
        if s.in_count[hopeful]:
            s.score[hopeful] = find_score(s, hopeful, least * (1 + s.tolerance))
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
            if rank_priority(s, hopeful, rank, floor) < floor:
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
