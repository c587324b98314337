"""What each method promises, on seeded random ballots."""

import json
import random
from fractions import Fraction
from itertools import combinations

import pytest

from counting import Ballots, CountingError
from counting.methods import METHODS, TOP_DOWN, Kind, certify_set, replay, run
from counting.methods import coalitions as sets
from counting.methods import contest as contest_module
from counting.methods.comparison import dump_finding, examine, load_finding
from counting.methods.contest import Contest
from counting.methods.tables import Figure, Verb
from counting.rounds import Column
from tests.counting.methods import literal
from tests.counting.methods.contests import EXAMPLE_3, contest_of, counted, random_contests

OTHERS = [name for name in METHODS if name != TOP_DOWN.name]
LISTS = [name for name in OTHERS if METHODS[name].makes_list]
BY_PARTS = "top-down-by-parts"


def slow(name):
    return getattr(literal, name.replace("-", "_"))


@pytest.mark.parametrize("name", LISTS)
def test_a_list_equals_the_literal_count(name):
    for contest in random_contests(80, seed=1):
        assert list(run(METHODS[name], contest).order) == slow(name)(contest.profile, contest.lot)


@pytest.mark.parametrize("name", ["stv", "quota-phragmen"])
def test_a_set_equals_the_literal_count(name):
    for contest in random_contests(60, seed=2):
        for seats in range(1, len(contest.lot) + 1):
            elected = run(METHODS[name], contest, seats).order
            assert sorted(elected) == sorted(slow(name)(contest.profile, contest.lot, seats))


def test_the_prose_method_shows_the_literal_priorities():
    method = METHODS["top-down-prose"]
    for contest in random_contests(40, seed=3):
        order = run(method, contest).order
        elected, hopefuls = order[: len(order) // 2 - 1], order[len(order) // 2 - 1 :]
        table, _ = replay(method, contest, order, len(elected) + 1, [1])
        assert table.lines[0].cells == {
            Column(c): literal.prose_priority(contest.profile, elected, hopefuls, c)
            for c in hopefuls
        }


def test_instant_runoff_gives_the_first_place_of_both_top_down_counts():
    for contest in random_contests(40, seed=4):
        assert (
            len({counted(name, contest, 1) for name in ("irv", "top-down", "top-down-prose")}) == 1
        )


@pytest.mark.parametrize("name", ["bottom-up", "refinement", "quota-phragmen", "irv"])
def test_droop_compliance(name):
    for contest in random_contests(100, seed=5):
        assert examine(METHODS[name], contest).holds


def test_stv_seats_a_coalition_for_each_of_its_own_quotas():
    for contest in random_contests(60, seed=6):
        for seats in range(1, len(contest.lot)):
            elected = set(run(METHODS["stv"], contest, seats).order)
            for coalition in contest.coalitions:
                # Each transfer can lose a hundred-thousandth of a vote on each paper.
                kept = coalition.ballots * (1 - Fraction(seats, 10**5))
                owed = min(kept // (contest.valid // (seats + 1) + 1), len(coalition.candidates))
                assert len(elected.intersection(coalition.candidates)) >= owed


def test_every_stv_stage_adds_up_to_the_valid_ballots():
    for contest in random_contests(40, seed=7):
        table, _ = replay(METHODS["stv"], contest, (), len(contest.lot) // 2, range(99))
        for line in table.lines:
            cells = (cell for heading, cell in line.cells.items() if heading != Figure.QUOTA)
            assert sum(cell for cell in cells if isinstance(cell, Fraction)) == contest.valid


@pytest.mark.parametrize("name", ["approval-phragmen", "bottom-up", "top-down-prose", "refinement"])
def test_party_line_ballots_give_dhondt(name):
    rng = random.Random(8)
    for _ in range(15):
        slates = {party: [f"{party}{n}" for n in range(1, 5)] for party in "XYZ"}
        votes = {party: rng.randint(1, 10**9) for party in slates}
        contest = Contest(Ballots.from_pairs((votes[party], slates[party]) for party in slates))
        quotients = {c: Fraction(votes[c[0]], int(c[1])) for c in contest.names}
        order = contest.named(run(METHODS[name], contest).order)
        assert order == sorted(quotients, key=quotients.get, reverse=True)


@pytest.mark.parametrize("name", ["bottom-up", "approval-phragmen", "top-down-prose"])
def test_coherence(name):
    rng = random.Random(9)
    for _ in range(20):
        pairs = [(rng.randint(1, 9), rng.sample(group, 3)) for group in ["ABCD", "WXYZ"] * 5]
        assert not examine(METHODS[name], Contest(Ballots.from_pairs(pairs))).incoherences


@pytest.mark.parametrize("name", OTHERS)
def test_the_order_and_grouping_of_ballots_are_irrelevant(name):
    rng = random.Random(10)
    for contest in random_contests(8, seed=10):
        lines = [(part, r) for w, r in contest.profile for part in (w // 2, w - w // 2) if part]
        rng.shuffle(lines)
        shuffled = Contest(Ballots(contest.names, tuple(lines)), lot=contest.named(contest.lot))
        assert examine(METHODS[name], shuffled) == examine(METHODS[name], contest)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("lot", ["ABC", "CAB"])
def test_a_dead_heat_goes_by_the_lot_and_says_so(name, lot):
    contest = contest_of("5 A, 5 B, 5 C", lot=lot)
    places = 1 if METHODS[name].kind is Kind.SINGLE else 2
    assert counted(name, contest, places) == lot[:places]
    assert run(METHODS[name], contest, places).rounds_by_lot


@pytest.mark.parametrize("name", LISTS)
def test_a_replayed_place_goes_to_the_same_candidate(name):
    for contest in random_contests(8, seed=11):
        order = run(METHODS[name], contest).order
        for place in range(2, len(order)):
            table, _ = replay(METHODS[name], contest, order[:place], place, range(99))
            action = table.lines[-1].actions[-1]
            assert (action.verb, action.who) == (Verb.PLACE, (Column(order[place - 1]),))


@pytest.mark.parametrize("name", METHODS)
def test_progress_rises_and_can_cancel(name):
    seen = []
    examine(METHODS[name], contest_of(EXAMPLE_3), progress=lambda done, of: seen.append(done / of))
    assert seen == sorted(seen)
    assert 0 < seen[-1] <= 1

    def cancel(done, total):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        examine(METHODS[name], contest_of(EXAMPLE_3), progress=cancel)


def test_a_stored_finding_reads_back():
    for name in ("stv", "approval-phragmen"):
        finding = examine(METHODS[name], contest_of(EXAMPLE_3))
        assert load_finding(json.loads(json.dumps(dump_finding(finding)))) == finding
    with pytest.raises(CountingError, match="newer release"):
        load_finding({"version": 2})


def test_compliant_sets_are_just_those_that_the_certificate_accepts():
    for contest in random_contests(80, seed=12):
        for seats in range(1, len(contest.lot) + 1):
            every = combinations(sorted(contest.lot), seats)
            accepted = [found for found in every if certify_set(found, contest).holds]
            assert sets.compliant_sets(contest, seats) == accepted


def test_too_many_sets_are_not_tried_one_by_one():
    contest = Contest(Ballots.from_pairs((1, [f"C{n}"]) for n in range(379)))
    with pytest.raises(sets.TooManySetsError, match="more than 10,000"):
        sets.compliant_sets(contest, 100)


def test_a_search_for_sets_gives_up_at_its_limit(monkeypatch):
    monkeypatch.setattr(sets, "MAX_CHECKS", 2)
    with pytest.raises(sets.TooManySetsError, match="too many sets to try"):
        sets.compliant_sets(contest_of(EXAMPLE_3), 4)


@pytest.mark.parametrize("name", [name for name in OTHERS if name != BY_PARTS])
def test_a_contest_past_the_limit_is_refused(name, monkeypatch):
    monkeypatch.setattr(contest_module, "MAX_CELLS", 24)
    with pytest.raises(CountingError, match="5 different ballots for 5 candidates are too many"):
        run(METHODS[name], contest_of(EXAMPLE_3), 1)
