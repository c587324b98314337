"""Cases worked by hand, and random ones against a version that follows the manual's words."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from counting import CountingError, count
from counting.across.outlook import Field, outlook
from counting.across.rule import Settled, as_data, from_data
from counting.across.settling import settle
from counting.balance.rules import Alternate, Balance, MaxDrop, Top
from counting.ballots import ticket
from tests.counting.across.literal import literally
from tests.counting.across.made_up import rule_for, settled, votes


def test_the_smallest_share_takes_the_change_and_not_the_fewest_ballots():
    lists = {"n": votes("6 AX, 4 XA"), "s": votes("55 BY, 45 YB"), "w": votes("9 ZC, 1 CZ")}
    orders, records = settled(lists, percent=50)
    assert orders == {"n": "AX", "s": "YB", "w": "ZC"}
    (change,) = records["s"].changes
    assert (change.name, change.displaced, change.moved) == ("Y", "B", ("B", "Y"))
    assert [t.skipped or t.margin for t in change.trials] == [
        Fraction(1, 5),
        Fraction(1, 10),
        "full",
    ]
    assert records["n"].changes == ()
    assert from_data(Settled, as_data(records["s"])) == records["s"]


def test_a_ballot_that_ranks_neither_counts_only_as_valid():
    _, records = settled({"n": votes("6 A, 3 X, 2 BX, 1 B")}, at_least=1)
    assert records["n"].changes[0].trials[0].margin == Fraction(6 - 5, 12)


@pytest.mark.parametrize("seed", ["1", "2", "3", "4"])
def test_equal_margins_go_by_the_lot(seed):
    lists = {"n": votes("2 AX, 1 XA"), "s": votes("20 BY, 10 YB")}
    _, records = settled(lists, at_least=1, seed=seed)
    first = min(lists, key=lambda key: ticket(seed, key))
    assert [key for key in lists if records[key].changes] == [first]


def test_one_list_can_take_two_changes():
    lists = {"n": votes("26 A, 26 B, 25 X, 23 Y"), "s": votes("45 C, 45 D, 10 Z")}
    orders, records = settled(lists, top=2, at_least=2)
    assert set(orders["n"][:2]) == {"X", "Y"}
    assert [change.at_least for change in records["n"].changes] == [1, 2]


def test_hard_rules_stand_and_the_shortfall_has_its_reasons():
    lists = {
        "n": votes("6 AX, 5 XA", Balance(fixed={"A": 1})),
        "s": votes("6 BY, 5 YB", Balance(rules=(MaxDrop(max_drop=0),))),
        "w": votes("9 CZ, 1 ZC", Balance(rules=(MaxDrop(max_drop=0, soft=True),))),
    }
    orders, records = settled(lists, at_least=2)
    assert orders == {"n": "AX", "s": "BY", "w": "ZC"}
    outcome = records["n"].outcome
    assert (outcome.met, outcome.reached) == (False, 1)
    assert [trial.skipped for trial in outcome.trials] == ["fails", "fails", "full"]


def test_a_double_winner_keeps_their_choice_and_cannot_be_displaced_there():
    lists = {"n": votes("51 AX, 49 XA"), "s": votes("6 ABY, 3 BYA, 1 YBA")}
    orders, records = settled(lists, chosen={"A": "n"}, at_least=1)
    assert orders == {"n": "AX", "s": "YB"}
    assert [change.kind for change in records["s"].changes] == ["leaves", "holder"]


@pytest.mark.parametrize(("on_leaving", "order"), [("move-up", "CB"), ("recount", "BC")])
def test_they_leave_by_the_vacancy_rule(on_leaving, order):
    lists = {"n": votes("1 A"), "s": votes("6 AB, 4 C", Balance(on_leaving=on_leaving))}
    assert settled(lists, chosen={"A": "n"}, at_least=0)[0]["s"] == order


def test_a_departure_can_make_the_next_double_winner():
    lists = {"n": votes("1 AD"), "s": votes("1 ABC"), "w": votes("1 BE")}
    orders, _ = settled(lists, chosen={"A": "n", "B": "s"}, at_least=0)
    assert orders == {"n": "AD", "s": "BC", "w": "E"}


def test_a_trial_that_makes_a_double_winner_is_skipped():
    lists = {"n": votes("1 XA"), "s": votes("51 BX, 49 XB"), "w": votes("9 CZ, 1 ZC")}
    orders, _ = settled(lists, chosen={"X": "s"}, at_least=2)
    assert orders == {"n": "XA", "s": "BX", "w": "ZC"}


def test_a_list_that_cannot_do_without_a_double_winner_says_so():
    needs_her = Balance(tags={"t": ("X",)}, rules=(Top(tag="t", top=1, at_least=1),))
    lists = {"n": votes("1 XA"), "s": votes("1 XB", needs_her)}
    outcome = settled(lists, chosen={"X": "n"}, at_least=0)[1]["n"].outcome
    assert (outcome.met, [(s.list, s.name) for s in outcome.stuck]) == (False, [("s", "X")])


def test_a_share_is_of_the_lists_that_there_are():
    lists = {"n": votes("1 AX"), "s": votes("1 YB"), "w": votes("1 CZ")}
    rule = rule_for(lists, percent=50)
    del lists["w"]
    outcome = settle(rule, lists).records["n"].outcome
    assert (outcome.without, outcome.needed, outcome.met) == (("w",), 1, True)


def test_the_outlook_counts_a_person_once_and_knows_what_is_reserved():
    lists = {"n": votes("1 AX"), "s": votes("1 BX"), "w": votes("1 CZ")}
    reserve = Balance(tags={"t": ("Z",)}, rules=(Top(tag="t", top=1, at_least=1),))
    fields = {k: Field(v.ballots.candidates, Balance(), v.holders) for k, v in lists.items()}
    fields["w"] = fields["w"]._replace(balance=reserve)
    found = outlook(rule_for(lists, percent=100), fields)
    assert (found.needed, found.most, found.reserved) == (3, 3, 1)
    assert outlook(rule_for(lists, percent=100, chosen={"X": "n"}), fields).most == 2


def random_list(rng):
    names = rng.sample("ABCD", rng.randint(2, 4)) + rng.sample("VWXYZ", rng.randint(1, 3))
    rankings = [names, *(rng.sample(names, rng.randint(1, len(names))) for _ in range(4))]
    own = [
        Top(tag="t", top=2, at_least=1, soft=rng.random() < 0.3),
        Top(tag="t", top=3, at_most=1),
        Alternate(tag="t", soft=True),
        MaxDrop(max_drop=rng.randint(0, 2)),
    ]
    balance = Balance(
        length=rng.choice([None, None, 2, 3]),
        choose=rng.choice(["recount", "reorder"]),
        on_leaving=rng.choice(["move-up", "recount"]),
        tags={"t": tuple(rng.sample(names, 2))},
        fixed={rng.choice(names): rng.randint(1, 3)} if rng.random() < 0.2 else {},
        rules=tuple(rng.sample(own, rng.randint(0, 2))),
    )
    text = ", ".join(f"{rng.randint(1, 3)} {''.join(ranking)}" for ranking in rankings)
    inputs = votes(text, rng.choice([balance, balance, None]))
    withdraw = tuple(name for name in names[1:] if name not in balance.fixed and rng.random() < 0.1)
    try:
        count(inputs.ballots, seed=inputs.seed, withdraw=withdraw, balance=inputs.balance)
    except CountingError:
        return random_list(rng)
    return replace(inputs, withdraw=withdraw)


def random_selection(seed):
    """The last list may be like the first, so that margins tie."""
    rng = random.Random(seed)
    lists = {key: random_list(rng) for key in "nsw"}
    lists["e"] = rng.choice([lists["n"], random_list(rng)])
    on = {n: [k for k in lists if n in lists[k].ballots.candidates] for n in "ABCDVWXYZ"}
    chosen = {name: rng.choice(keys) for name, keys in on.items() if len(keys) > 1 and seed % 3}
    least = rng.choice([{"percent": rng.randint(30, 100)}, {"at_least": rng.randint(1, 5)}])
    rule = rule_for(lists, 1, chosen, str(seed), **least)
    tops = tuple(replace(each, top=rng.choice([0, 1, 1, 2, 2, 3])) for each in rule.lists)
    return replace(rule, lists=tops), lists


@pytest.mark.parametrize("seeds", [range(3), pytest.param(range(3, 60), marks=pytest.mark.slow)])
def test_random_selections_agree_with_the_literal_version(seeds):
    kinds = set()
    for seed in seeds:
        rule, lists = random_selection(seed)
        found = settle(rule, lists)
        orders = {key: made.result.order for key, made in found.lists.items()}
        assert (orders, found.records["n"].outcome.met) == literally(rule, lists), seed
        kinds |= {change.kind for made in found.lists.values() for change in made.changes}
    assert kinds == {"keeps", "leaves", "holder"}
