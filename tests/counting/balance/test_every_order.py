import random
from collections import Counter

import counting
from counting.balance import search, solver
from counting.balance.file import from_data
from tests.counting.balance.every_order import check


def test_lists_conflicts_and_reasons_agree_with_a_search_of_every_order(monkeypatch):
    monkeypatch.setattr(search, "NEARBY", 2)  # so that lists this short are rearranged in parts too
    kinds = Counter(map(check, range(250)))

    assert min(kinds[kind] for kind in ("unchanged", "moved", "recounted", "conflict")) >= 10


def test_nothing_depends_on_which_solution_the_solver_returns(monkeypatch):
    rng = random.Random(3)
    names = [f"C{number}" for number in range(12)]
    ballots = counting.Ballots.from_pairs([(1, rng.sample(names, 6)) for _ in range(60)], names)
    rules = from_data(
        {
            "tags": {"a": names[::2], "b": names[:5], "c": names[3::3]},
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

    def solve_in_another_order(placed, options, groups, *rest, solve=solver.solve):
        return solve(placed, options[::-1], rng.sample(groups, len(groups)), *rest)

    monkeypatch.setattr(solver._Program, "solve", solve_and_note)
    monkeypatch.setattr(solver, "solve", solve_in_another_order)
    monkeypatch.setitem(solver.OPTIONS, "random_seed", 7)
    monkeypatch.setattr(
        search.Search,
        "_changes",
        lambda self, order, index, person: [order][: order[index] == person],
    )

    assert counting.count(ballots, balance=rules) == usual
    assert sum(solution is not None for solution in solutions) > 10
