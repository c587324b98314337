"""The rule across lists a second time, step by step, over the public count of one list.

Its requirements are hard rules, and it remembers no trial.
"""

from dataclasses import replace
from fractions import Fraction
from math import ceil

from counting import CountingError, count
from counting.balance.rules import Balance, Top, shrunk
from counting.ballots import ticket


def literally(rule, lists):
    """Each list's order, and whether the rule is met. A person has one name on all lists."""
    tops = {member.id: member.top for member in rule.lists}
    rules = {key: lists[key].balance or Balance() for key in lists}

    def counted(key, balance):
        own = lists[key]
        try:
            return count(
                own.ballots, guard=own.guard, seed=own.seed, withdraw=own.withdraw, balance=balance
            )
        except CountingError:
            return None

    def requiring(key, names, number):
        own, tag = rules[key], f"required {len(rules[key].rules)}"
        more = Top(tag=tag, top=tops[key], at_least=number)
        return replace(own, tags={**own.tags, tag: names}, rules=(*own.rules, more))

    def leaving(key, name):
        own = replace(rules[key], left=(*rules[key].left, name))
        people = {*now[key].names(now[key].standing), *own.fixed} - {*own.left}
        return shrunk(own, people=len(people))

    def top(key, results):
        return results[key].order[: tops[key]]

    def held(key):
        return sum(name in lists[key].holders for name in top(key, now))

    def double_wins(results):
        """In lot order: each person, and each list on which they have one of several places."""
        for person in sorted(rule.people, key=lambda person: ticket(rule.seed, person.name)):
            won = [key for key in lists if person.name in top(key, results)]
            if len(won) > 1:
                keep = kept.get(person.name, person.chosen if person.chosen in won else won[0])
                yield from ((person.name, keep, key) for key in won if key != keep)

    now, kept, stuck = {key: counted(key, rules[key]) for key in lists}, {}, set()

    while double := next((each for each in double_wins(now) if each not in stuck), None):
        name, keep, other = double
        kept[name], rules[keep] = keep, requiring(keep, (name,), 1)
        now[keep] = counted(keep, rules[keep])
        if result := counted(other, without := leaving(other, name)):
            now[other], rules[other] = result, without
        else:
            stuck.add(double)

    places = sum(len(top(key, now)) for key in lists)
    needed = rule.at_least if rule.percent is None else ceil(Fraction(rule.percent * places, 100))
    while sum(map(held, lists)) < needed:
        trials = []
        for key in (key for key in lists if top(key, now)):
            balance = requiring(key, lists[key].holders, held(key) + 1)
            tried = {**now, key: counted(key, balance)}
            if tried[key] is None or set(double_wins(tried)) - set(double_wins(now)):
                continue
            drops = next(name for name in top(key, now) if name not in top(key, tried))
            enters = [name for name in top(key, tried) if name not in top(key, now)][-1]
            ballots, lead = lists[key].ballots, 0
            for weight, ranking in ballots.lines:
                names = [ballots.candidates[candidate] for candidate in ranking]
                first = next((name for name in names if name in (drops, enters)), None)
                lead += weight * ((first == drops) - (first == enters))
            margin = Fraction(lead, now[key].valid)
            trials.append((margin, ticket(rule.seed, key), key, balance, tried))
        if not trials:
            break
        _, _, key, rules[key], now = min(trials)

    met = sum(map(held, lists)) >= needed and not any(double_wins(now))
    return {key: now[key].order for key in lists}, met
