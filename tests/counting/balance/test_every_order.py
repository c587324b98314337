import random
from collections import Counter

import counting
from counting.balance import search, solver
from counting.balance.file import from_data
from tests.counting.balance.every_order import check


def test_lists_conflicts_and_reasons_agree_with_a_search_of_every_order():
    kinds = Counter(map(check, range(250)))

    assert min(kinds[kind] for kind in ("unchanged", "moved", "recounted", "conflict")) >= 10


def test_the_solver_alone_agrees_with_it_too(monkeypatch):
    monkeypatch.setattr(search, "repair", lambda *arguments: None)
    assert len(Counter(map(check, range(250, 330)))) >= 4


def test_nothing_depends_on_which_solution_the_solver_returns(monkeypatch):
    rng = random.Random(3)
    names = [f"C{number}" for number in range(18)]
    ballots = counting.Ballots.from_pairs([(1, rng.sample(names, 6)) for _ in range(60)], names)
    rules = from_data(
        {
            "tags": {"a": names[::2], "b": names[:7], "c": names[3::3]},
            "fixed": {"C7": 4},
            "rule": [
                {"tag": "a", "alternate": True},
                {"tag": "b", "block": 3, "at_least": 1},
                {"tag": "c", "from": 4, "percent": 25, "soft": True},
                {"max_drop": 3, "soft": True},
            ],
        }
    )
    usual = counting.count(ballots, balance=rules)
    solve, solutions = solver._Program.solve, []

    def solve_and_note(program, seconds):
        solutions.append(solve(program, seconds))
        return solutions[-1]

    def ask_in_another_order(placed, options, groups, *rest, question=solver.Question):
        return question(placed, options[::-1], rng.sample(groups, len(groups)), *rest)

    monkeypatch.setattr(solver._Program, "solve", solve_and_note)
    monkeypatch.setattr(solver, "Question", ask_in_another_order)
    monkeypatch.setattr(search, "repair", lambda *arguments: None)
    monkeypatch.setitem(solver.OPTIONS, "random_seed", 7)
    monkeypatch.setattr(
        search.Search,
        "_changes",
        lambda self, order, index, person: [order][: order[index] == person],
    )

    assert counting.count(ballots, balance=rules) == usual
    assert sum(solution is not None for solution in solutions) > 10
