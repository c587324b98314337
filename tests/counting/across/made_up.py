"""Small selections. A capital letter is a candidate, and V to Z hold the tag."""

from counting import Ballots
from counting.across.rule import Member, Person, Rule
from counting.across.settling import Inputs, settle


def votes(text, balance=None):
    """From “6 AX, 4 XA”."""
    ballots = Ballots.from_pairs((int(n), r) for n, r in map(str.split, text.split(",")))
    holders = tuple(name for name in ballots.candidates if name >= "V")
    return Inputs(ballots=ballots, holders=holders, balance=balance, seed="own")


def rule_for(lists, top=1, chosen=None, seed="lot", **least):
    """`chosen` gives each person who may have only one top place their list."""
    people = tuple(
        Person({key: name for key in lists if name in lists[key].ballots.candidates}, choice)
        for name, choice in (chosen or {}).items()
    )
    members = tuple(Member(key, key.title(), top) for key in lists)
    return Rule(
        tag="woman", lists=members, one_place=bool(people), people=people, seed=seed, **least
    )


def settled(lists, **rule):
    settlement = settle(rule_for(lists, **rule), lists)
    orders = {key: "".join(made.result.order) for key, made in settlement.lists.items()}
    return orders, settlement.records
