"""Each method once more, one ballot at a time and with no short cut, to check the real ones by."""

from collections import Counter
from fractions import Fraction

from counting import Ballots, count


def top(ranking, among):
    return next((c for c in ranking if c in among), None)


def ranked_phragmen(profile, hopefuls):
    """Yields the priorities, and the exhausted ballots and load, before electing the highest."""
    hopefuls, loads = list(hopefuls), [Fraction(0)] * len(profile)
    while hopefuls:
        votes, seats = Counter(), Counter()
        for (weight, ranking), load in zip(profile, loads, strict=True):
            votes[top(ranking, hopefuls)] += weight
            seats[top(ranking, hopefuls)] += weight * load
        priorities = {c: Fraction(votes[c]) / (1 + seats[c]) for c in hopefuls}
        best = max(hopefuls, key=priorities.get)
        yield best, priorities, votes[None], seats[None]
        for index, (_, ranking) in enumerate(profile):
            if top(ranking, hopefuls) == best:
                loads[index] = 1 / priorities[best]
        hopefuls.remove(best)


def bottom_up(profile, lot):
    if not lot:
        return []
    *_, (loser, *_) = ranked_phragmen(profile, lot)
    return [*bottom_up(profile, [c for c in lot if c != loser]), loser]


def quota_phragmen(profile, lot, seats):
    if len(lot) == seats:
        return set(lot)
    elected = set()
    for best, priorities, exhausted, load in ranked_phragmen(profile, lot):
        active = sum(weight for weight, _ in profile) - exhausted
        if priorities[best] <= Fraction(active) / (1 + seats - load):
            lowest = min(reversed(priorities), key=priorities.get)
            return quota_phragmen(profile, [c for c in lot if c != lowest], seats)
        elected.add(best)
        if len(elected) == seats:
            break
    return elected


def stv(profile, lot, seats, placed=None):
    """The elected in order. With `placed` it is Otten's count, and ends at the first other."""
    papers = [[w, r, top(r, lot), Fraction(1)] for w, r in profile if top(r, lot) is not None]
    quota = sum(paper[0] for paper in papers) // (seats + 1) + 1
    continuing, elected, transferred, history = list(lot), [], [], {c: [] for c in lot}
    while True:
        for c in lot:
            held = sum(weight * value for weight, _, holder, value in papers if holder == c)
            history[c].insert(0, quota if c in transferred else held)
        best_first = sorted(lot, key=history.get, reverse=True)
        elected += [c for c in best_first if c in continuing and history[c][0] >= quota]
        continuing = [c for c in best_first if c in continuing and c not in elected]
        if len(elected) == seats or (placed is not None and set(elected) - set(placed)):
            return elected
        if len(elected) + len(continuing) == seats:
            return elected + continuing
        giver = next((c for c in best_first if history[c][0] > quota), None)
        if giver is None:
            giver = [c for c in continuing if c not in (placed or ())][-1]
            continuing.remove(giver)
        else:
            transferred.append(giver)
        total = history[giver][0]
        for paper in papers:
            if paper[2] == giver:
                paper[2] = top(paper[1], continuing)
                if giver in elected:
                    paper[3] = Fraction(paper[3] * (total - quota) / total * 10**5 // 1, 10**5)


def rosenstiel(profile, lot):
    if len(lot) == 1:
        return list(lot)
    (loser,) = set(lot) - set(stv(profile, lot, len(lot) - 1))
    return [*rosenstiel(profile, [c for c in lot if c != loser]), loser]


def otten(profile, lot):
    order = []
    for seats in range(1, len(lot) + 1):
        order.append(next(c for c in stv(profile, lot, seats, order) if c not in order))
    return order


def approval_phragmen(profile, lot):
    order, loads = [], [Fraction(0)] * len(profile)

    def priority(c):
        approving = [(w, load) for (w, r), load in zip(profile, loads, strict=True) if c in r]
        return Fraction(sum(w for w, _ in approving)) / (1 + sum(w * x for w, x in approving))

    for _ in lot:
        best = max((c for c in lot if c not in order), key=priority)
        won = priority(best)
        loads[:] = [1 / won if best in r else x for (_, r), x in zip(profile, loads, strict=True)]
        order.append(best)
    return order


def refinement(profile, lot):
    support = Counter()
    for weight, ranking in profile:
        for size in range(1, len(ranking) + 1):
            support[frozenset(ranking[:size])] += weight
    order = []

    def need(coalition):
        priority = Fraction(support[coalition], len(coalition.intersection(order)) + 1)
        unplaced_first = sorted(lot, key=order.__contains__)
        return priority, -len(coalition), [c in coalition for c in unplaced_first]

    for _ in lot:
        current = frozenset(lot)
        while len(current.difference(order)) > 1:
            inside = [s for s in support if s < current and s.difference(order)]
            if not inside:
                break
            current = max(inside, key=need)
        order.append(top(lot, current.difference(order)))
    return order


def prose_priority(profile, elected, hopefuls, hopeful):
    priorities = []
    for p in range(len(elected) + 1):
        coalition = []
        for weight, ranking in profile:
            head = [c for c in ranking if c in elected or c in hopefuls][: p + 1]
            others = [c for c in head if c in elected]
            if hopeful in head and len(others) == p:
                coalition.append((weight, [*others, hopeful]))
        steps = ranked_phragmen(coalition, [*elected, hopeful])
        priorities.append(next(found[hopeful] for best, found, *_ in steps if best == hopeful))
    return max(priorities)


def top_down_prose(profile, lot):
    order = []
    for _ in lot:
        hopefuls = [c for c in lot if c not in order]
        while len(hopefuls) > 1:
            priorities = {c: prose_priority(profile, order, hopefuls, c) for c in hopefuls}
            hopefuls.remove(min(reversed(hopefuls), key=priorities.get))
        order += hopefuls
    return order


def top_down_by_parts(profile, lot):
    parts = [{c} for c in lot]
    for _, ranking in profile:
        linked = [part for part in parts if part.intersection(ranking)]
        parts = [part for part in parts if part not in linked] + [set().union(*linked)]
    lists, strength = [], dict.fromkeys(lot, 0)
    for part in parts:
        own = [(weight, ranking) for weight, ranking in profile if part.issuperset(ranking)]
        if not own:
            lists.append(list(part))
            continue
        pairs = [(weight, list(map(str, ranking))) for weight, ranking in own]
        ballots = Ballots.from_pairs(pairs, [str(c) for c in lot if c in part])
        names = list(map(int, count(ballots, guard=True).order))
        ranking_first = sum(weight for weight, ranking in own if names[0] in ranking)
        for j, name in enumerate(names, 1):
            strength[name] = min(Fraction(ballots.total, j), ranking_first)
        lists.append(names)
    merged = []
    while any(lists):
        best = min(filter(None, lists), key=lambda x: (-strength[x[0]], lot.index(x[0])))
        merged.append(best.pop(0))
    return merged
