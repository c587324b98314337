"""Balancing by trying every order, straight from docs/auditors/balance-rules.md and with no solver.

It shares only the reference count with the product. To try many more cases than the suite does:

    python -m tests.counting.balance.every_order 20000
"""

import random
import sys
from collections import Counter
from fractions import Fraction
from itertools import permutations

import counting
from counting.balance import search as product
from counting.balance.conditions import ConflictError
from counting.balance.file import from_data
from counting.balance.outcome import Kind
from counting.balance.rules import BalanceError
from counting.reference import ReferenceCount
from counting.result import dump_result, load_result

REOPEN = "RON"


def random_case(seed):
    rng = random.Random(seed)
    names = list("ABCDEF"[: rng.randint(3, 6)])
    on_ballot = names + [REOPEN] * (rng.random() < 0.2)
    pairs = [
        (rng.randint(1, 9), rng.sample(on_ballot, rng.randint(1, len(on_ballot))))
        for _ in range(rng.randint(3, 9))
    ]
    withdrawn = rng.sample(names, rng.random() < 0.2)
    rules = {
        "choose": rng.choice(["recount", "reorder"]),
        "on_leaving": rng.choice(["move-up", "recount"]),
    }
    if REOPEN in on_ballot:
        rules["reopen"] = REOPEN
    if rng.random() < 0.4:
        rules["length"] = rng.randint(1, 7)
    fixed = rng.sample([*names, "X", "Y"], rng.choice([0, 0, 0, 1, 1, 2]))
    rules["fixed"] = {name: rng.randint(1, 4) for name in fixed}
    people = sorted({*names, *fixed})
    rules["left"] = rng.sample(people, rng.random() < 0.25)
    down = rng.sample(people, rng.choice([0, 0, 0, 0, 1, 1, 2]))
    rules["step_down"] = {name: rng.randint(2, len(names)) for name in down}
    rules["tags"] = {tag: [name for name in people if rng.random() < 0.5] for tag in "tuv"}
    rules["rule"] = [random_rule(rng) for _ in range(rng.randint(0, 4))]
    return on_ballot, pairs, withdrawn, rules


def random_rule(rng):
    bound = {rng.choice(["at_least", "at_most"]): rng.choice([0, 1, 1, 1, 2])}
    shape = rng.choice(
        [
            {"top": rng.randint(1, 6), **bound},
            {"block": rng.randint(2, 4), **bound},
            {"places": rng.choice(["odd", "even", rng.sample(range(1, 7), 2)])},
            {"from": rng.randint(1, 4), "percent": rng.choice([20, 33.3, 40, 50])},
            {"alternate": True},
            {"max_drop": rng.randint(0, 3)},
        ]
    )
    tag = {} if "max_drop" in shape else {"tag": rng.choice("tuv")}
    return {**tag, **shape, **rng.choice([{}, {}, {"soft": True}, {"waived": True}])}


def conditions(rule, tags, counted, pinned, length):
    """Each condition of a rule, from the top, as a test of a list."""
    if "max_drop" in rule:
        free = [name for name in counted if name not in pinned]
        return [
            lambda order, name=name, n=n: name in [x for x in order if x not in pinned][:n]
            for n, name in enumerate(free, 1 + rule["max_drop"])
            if n <= length - len(pinned)
        ]

    def between(start, end, least, most):
        return lambda order: least <= sum(x in tags[rule["tag"]] for x in order[start:end]) <= most

    least, most = rule.get("at_least", 0), rule.get("at_most", 99)
    if "top" in rule:
        return [between(0, rule["top"], least, most)] if length else []
    if size := rule.get("block"):
        starts = range(0, length, size)
        return [between(s, s + size, least * min(size, length - s) // size, most) for s in starts]
    if places := rule.get("places"):
        if isinstance(places, str):
            places = range(1 if places == "odd" else 2, 99, 2)
        return [between(place - 1, place, 1, 1) for place in sorted(places) if place <= length]
    if "percent" in rule:
        share = Fraction(str(rule["percent"])) / 100
        return [between(0, n, share * n, n) for n in range(rule["from"], length + 1)]
    return [between(start, start + 2, 1, 1) for start in range(length - 1)]


class EveryOrder:
    def __init__(self, names, pairs, withdrawn, rules):
        self.rules = rules
        left = rules["left"]
        gone = {*withdrawn, *(left if rules["on_leaving"] == "recount" else [])}
        pairs = [(w, kept) for w, r in pairs if (kept := [x for x in r if x not in gone])]
        self.standing = [name for name in names if name not in gone and name != REOPEN]
        self.countable = bool(pairs)
        valid = sum(weight for weight, _ in pairs)
        for name in self.standing.copy():
            against = sum(w for w, r in pairs if REOPEN in r and name not in r[: r.index(REOPEN)])
            if against > valid / 2:
                self.standing.remove(name)
        self.pairs = pairs
        elected = []
        while len(elected) < len(self.standing):
            elected.append(self.count_place(elected, set(self.standing) - set(elected)))

        remaining = [name for name in elected if name not in left]
        self.pinned = {name: place for name, place in rules["fixed"].items() if name not in left}
        down = {n: p for n, p in rules["step_down"].items() if n in remaining or n in self.pinned}
        self.pinned |= down
        outside = [name for name in self.pinned if name not in remaining]
        self.counted = [name for name in remaining if name not in down]
        for name in sorted(set(down) & set(remaining), key=lambda name: (down[name], name)):
            above = sum(self.pinned[other] < down[name] for other in outside)
            self.counted.insert(down[name] - 1 - above, name)
        self.length = min(rules.get("length", 99), len(remaining + outside))
        self.everything = list(permutations(remaining + outside, self.length))
        self.tests = [
            conditions(rule, rules["tags"], self.counted, self.pinned, self.length)
            for rule in rules["rule"]
        ]

    def count_place(self, elected, hopefuls):
        number = self.standing.index
        profile = [(w, tuple(number(x) for x in r if x in self.standing)) for w, r in self.pairs]
        counter = ReferenceCount(profile, range(len(self.standing)))
        count = counter.count_place(list(map(number, elected)), set(map(number, hopefuls)))
        return self.standing[count.winner]

    def meeting(self, rules, pins):
        return [
            order
            for order in self.everything
            if all(order[self.pinned[name] - 1 : self.pinned[name]] == (name,) for name in pins)
            and all(test(order) for index in rules for test in self.tests[index])
        ]

    def compose(self):
        """The list and how many conditions of each rule were dropped, or None for a conflict."""
        soft = [i for i, r in enumerate(self.rules["rule"]) if r.get("soft") or r.get("waived")]
        orders = self.meeting(set(range(len(self.tests))) - set(soft), self.pinned)
        if not orders:
            return None
        dropped = Counter()
        for index in soft:
            for test in self.tests[index].copy():
                if any(map(test, orders)):
                    orders = list(filter(test, orders))
                else:
                    dropped[index] += 1
                    self.tests[index].remove(test)
        placed = []
        for index in range(self.length):
            able = {order[index] for order in orders}
            elected = [name for name in placed if name in self.counted]
            top = self.counted[: len(elected) + 1]
            if len(able) == 1:
                (name,) = able
            elif self.rules["choose"] == "reorder":
                name = min(able, key=self.counted.index)
            elif set(top[:-1]) == set(elected) and top[-1] in able:
                name = top[-1]
            else:
                name = self.count_place(elected, able)
            placed.append(name)
            orders = [order for order in orders if order[index] == name]
        return placed, dropped

    def assert_nothing_to_spare(self, rules, pins, start=()):
        def possible(rules, pins):
            return any(order[: len(start)] == start for order in self.meeting(rules, pins))

        assert not possible(rules, pins)
        assert all(possible(rules - {rule}, pins) for rule in rules)
        if not any("max_drop" in self.rules["rule"][index] for index in rules):
            assert all(possible(rules, pins - {pin}) for pin in pins)


def check(seed):
    """Compare the product with the search on one random case, and say what kind it was."""
    names, pairs, withdrawn, rules = random_case(seed)
    search = EveryOrder(names, pairs, withdrawn, rules)
    if not search.countable or {*names} <= {*withdrawn, *rules["left"], REOPEN}:
        return "nothing to count"
    ballots = counting.Ballots.from_pairs(pairs, names)
    standing = without_steps_up(names, pairs, withdrawn, rules)
    if standing is not None and standing != rules:
        search = EveryOrder(names, pairs, withdrawn, standing)
    try:
        result = counting.count(ballots, withdraw=withdrawn, balance=from_data(rules))
    except BalanceError as error:
        refusal = error
    else:
        assert standing is not None
        return check_list(search, result)
    assert isinstance(refusal, ConflictError) == (standing is not None), refusal
    if standing is None:
        return "stepping up"
    assert search.compose() is None
    search.assert_nothing_to_spare(set(refusal.rules), {*refusal.fixed, *refusal.step_down})
    return "conflict"


def without_steps_up(names, pairs, withdrawn, rules):
    """The rules less each step down that has lapsed, or None if one is refused."""
    fixed = rules["fixed"]
    for name in [*names, *sorted(set(fixed) - set(names), key=lambda x: (fixed[x], x))]:
        if name not in rules["step_down"] or name in rules["left"]:
            continue
        others = rules["step_down"].copy()
        place = others.pop(name)
        staying = EveryOrder(names, pairs, withdrawn, {**rules, "step_down": others})
        if name in fixed:
            taken = [at for other, at in staying.pinned.items() if other != name]
            is_last = all(at in taken for at in range(place + 1, staying.length + 1))
            allowed = place >= fixed[name] or is_last
        else:
            balanced = (staying.compose() or [[]])[0]
            allowed = name not in staying.counted[place:] or name in balanced[:place]
        if not allowed:
            if not (rules["left"] or any(rule.get("waived") for rule in rules["rule"])):
                return None
            return without_steps_up(names, pairs, withdrawn, staying.rules)
    return rules


def check_causes(search, top, causes):
    """The rules named for a place bar just those above its holder whom all the rules bar."""
    *placed, holder = top
    above = [x for x in search.counted[: search.counted.index(holder)] if x not in placed]

    def barred(rules):
        starts = {order[: len(top)] for order in search.meeting(rules, ())}
        return [name for name in above if (*placed, name) not in starts]

    named = {cause.subject for cause in causes if cause.kind == Kind.RULE}
    assert barred(named) == barred(range(len(search.tests)))
    if len(barred(named)) == 1:
        search.assert_nothing_to_spare(named, set(), (*placed, above[0]))


def check_list(search, result):
    order, dropped = search.compose()
    balanced = result.balanced
    assert result.order == order
    assert result.names(balanced.counted) == search.counted
    assert Counter(condition.rule for condition in balanced.dropped) == dropped
    assert load_result(dump_result(result)) == result
    for move in balanced.moves:
        on_list = move.final or (move.elected or 0) <= len(order)
        assert move.causes or move.elected == move.final or not on_list, move
    for placement in balanced.placements:
        if placement.passed_over is not None and not search.pinned:
            check_causes(search, order[: placement.place], placement.causes)
    if any(placement.recount for placement in balanced.placements):
        return "recounted"
    return "unchanged" if order == search.counted[: len(order)] else "moved"


if __name__ == "__main__":
    kinds = Counter()
    for seed in range(int(sys.argv[1])):
        product.BRIEFLY = product.AT_LENGTH = 20 * (seed % 2)  # 0 leaves it all to the solver
        try:
            kinds[check(seed)] += 1
        except Exception as error:
            error.add_note(f"Seed {seed}: {random_case(seed)}")
            raise
    print(dict(kinds))
