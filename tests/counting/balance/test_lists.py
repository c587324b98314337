import subprocess
import sys

import pytest

import counting
from counting.balance import search, solver
from counting.balance.conditions import ConflictError, check_rules
from counting.balance.file import from_data
from counting.balance.outcome import Cause, Dropped, How, Kind
from counting.balance.rules import BalanceError

FACTIONS = [(60, ["m1", "w1", "m2", "w2"]), (40, ["m3", "w3"])]
WOMEN = {"woman": ["w1", "w2", "w3"]}
ZIPPER = {"tag": "woman", "alternate": True}
IN_ORDER = [(10, "ABCDE")]


def compose(pairs, options=None, **rules):
    return counting.count(pairs, balance=from_data(rules), **options or {})


def move_of(result, name):
    return next(move for move in result.balanced.moves if result.people[move.person] == name)


def test_recounting_keeps_the_minority_its_place_where_reordering_does_not():
    recounted = compose(FACTIONS, tags=WOMEN, rule=[ZIPPER])
    reordered = compose(FACTIONS, tags=WOMEN, rule=[ZIPPER], choose="reorder")

    assert recounted.order[:2] == ["m1", "w3"]
    assert reordered.order[:2] == ["m1", "w1"]
    second = recounted.balanced.placements[1]
    assert (second.how, recounted.people[second.passed_over]) == (How.RECOUNTED, "m3")
    assert recounted.names(second.recount.hopefuls) == ["w1", "w2", "w3"]
    assert move_of(recounted, "m3").causes == (Cause(Kind.RULE, 0),)


def test_a_rise_names_the_rules_that_barred_everybody_it_passed():
    tags = {"woman": ["B", "C"], "young": ["A", "C"]}
    rules = [{"tag": "woman", "places": [1]}, {"tag": "young", "places": [1]}]
    result = compose(IN_ORDER, tags=tags, rule=rules)

    assert move_of(result, "C").causes == (Cause(Kind.RULE, 0), Cause(Kind.RULE, 1))
    assert move_of(result, "A").causes == (Cause(Kind.RULE, 0),)
    assert move_of(result, "B").causes == (Cause(Kind.RULE, 1),)


def test_the_certificate_is_given_for_the_count_and_again_for_the_list():
    result = compose(FACTIONS, tags=WOMEN, rule=[ZIPPER], choose="reorder")

    assert result.balanced.count_droop.holds
    assert not result.droop.holds
    assert result.as_json()["droop"]["holds"] is False


def test_the_second_certificate_skips_outsiders_strikes_leavers_and_ends_with_the_list():
    result = compose([(60, "ABC"), (40, "DE")], fixed={"Guest": 1}, left=["D"], length=3)

    assert result.order == ["Guest", "A", "B"]
    (shortfall,) = result.droop.shortfalls
    assert result.names(shortfall.coalition.candidates) == ["E"]
    assert [(gap.places, gap.owed, gap.has) for gap in shortfall.gaps] == [(2, 1, 0)]
    assert result.droop.places == 2


def test_a_fixed_name_uses_up_its_voters_unless_it_is_withdrawn():
    pairs = [(60, "AB"), (40, "C")]

    assert compose(pairs, fixed={"A": 1}).order == ["A", "C", "B"]
    assert compose(pairs, {"withdraw": ["A"]}, fixed={"A": 1}).order == ["A", "B", "C"]


def test_the_two_vacancy_rules_differ():
    pairs = [(60, "AB"), (40, "C")]
    moved_up = compose(pairs, left=["A"])

    assert moved_up.order == ["C", "B"]
    assert move_of(moved_up, "C").causes == (Cause(Kind.LEFT, 0),)
    assert compose(pairs, left=["A"], on_leaving="recount").order == ["B", "C"]


def test_somebody_with_a_fixed_place_can_leave_or_step_down():
    assert compose(IN_ORDER, fixed={"Guest": 1}, left=["Guest"]).order == list("ABCDE")
    assert compose(IN_ORDER, fixed={"E": 1}, step_down={"E": 2}).order == list("AEBCD")


def test_stepping_down_recounts_nothing_even_below_an_outsider():
    result = compose(IN_ORDER, fixed={"X": 1}, step_down={"A": 4})

    assert result.order == list("XBCADE")
    assert not any(placement.recount for placement in result.balanced.placements)


def test_nobody_steps_up_but_one_whom_a_rule_raised_may_step_down():
    with pytest.raises(BalanceError, match=r"“E” place 3.*Nobody can step up"):
        compose(IN_ORDER, step_down={"E": 3})
    raised = {"tags": {"t": ["E"]}, "rule": [{"tag": "t", "places": [1], "soft": True}]}
    assert compose(IN_ORDER, step_down={"E": 3}, **raised).order == list("ABECD")


def test_a_step_down_lapses_where_a_recount_has_put_them_lower_still():
    pairs = [(70, "ABE"), (36, "C"), (30, "D")]
    later = compose(pairs, step_down={"D": 3}, left=["A"], on_leaving="recount")

    assert later.order == list("BCED")
    assert move_of(later, "D").causes == ()


def test_a_fixed_place_past_the_end_can_become_the_last_and_no_higher():
    assert compose(IN_ORDER, fixed={"A": 6}, step_down={"A": 5}).order == list("BCDEA")
    with pytest.raises(BalanceError, match="Nobody can step up"):
        compose(IN_ORDER, fixed={"A": 6}, step_down={"A": 4})


@pytest.mark.parametrize(("against", "order"), [(50, ["A", "B"]), (51, ["A"])])
def test_re_open_nominations_rejects_only_with_more_than_half(against, order):
    result = compose([(against, ["A", "RON"]), (100 - against, "B")], reopen="RON")

    assert result.order == order
    assert result.valid == 100


def test_re_open_nominations_can_reject_everybody():
    result = compose([(3, ["RON"]), (2, "AB")], {"guard": True}, reopen="RON")

    assert result.order == []
    assert [ballots for _, ballots in result.balanced.rejected] == [3, 3]


def test_places_cuts_the_composed_list_and_does_not_change_it():
    rules = {"tags": {"t": ["E"]}, "rule": [{"tag": "t", "top": 3, "at_least": 1}]}

    assert compose(IN_ORDER, {"places": 2}, **rules).order == ["A", "B"]
    assert compose(IN_ORDER, length=2, **rules).order == ["A", "E"]


def test_a_percentage_is_taken_as_written_and_not_as_a_float():
    names = [f"C{number:02}" for number in range(32)]
    # 0.28 * 25 is a little over 7 in floats.
    rules = from_data(
        {
            "length": 25,
            "tags": {"t": names[:7]},
            "rule": [{"tag": "t", "from": 25, "percent": 28.0}],
        }
    )
    assert check_rules(rules, names) == ()


def test_a_conflict_names_no_rule_that_it_can_spare_and_a_waiver_ends_it():
    tags = {"woman": ["D", "E"], "young": ["A"]}
    rules = [
        {"tag": "young", "top": 4, "at_least": 1},
        {"tag": "woman", "places": [1]},
        {"max_drop": 0},
    ]
    with pytest.raises(ConflictError) as caught:
        compose(IN_ORDER, tags=tags, rule=rules)
    assert caught.value.rules == (1, 2)
    assert all(word in str(caught.value) for word in ("woman", "max_drop"))
    assert "young" not in str(caught.value)

    rules[2]["waived"] = True
    result = compose(IN_ORDER, tags=tags, rule=rules)
    assert result.order == list("DBCAE")
    assert result.balanced.dropped == (Dropped(2, 1, 1, 0),)


def test_a_fixed_place_beyond_the_end_is_refused():
    with pytest.raises(ConflictError, match="length 3: “A” fixed in place 4"):
        compose(IN_ORDER, length=3, fixed={"A": 4})


def test_the_check_before_voting_leaves_out_max_drop_and_the_withdrawn():
    rules = from_data(
        {"tags": {"t": ["B"]}, "rule": [{"max_drop": 0}, {"tag": "t", "places": [1]}]}
    )
    assert check_rules(rules, ["A", "B"]) == ()
    with pytest.raises(ConflictError) as caught:
        check_rules(rules, ["A", "B"], ["B"])
    assert caught.value.rules == (1,)


def test_a_wrong_solution_is_never_used(monkeypatch):
    monkeypatch.setattr(search, "repair", lambda *arguments: [0, 1, 2, 3, 4])
    monkeypatch.setattr(solver.Question, "solve", lambda *arguments: [0, 1, 2, 3, 4])
    with pytest.raises(RuntimeError, match="does not meet"):
        compose(IN_ORDER, tags={"t": ["E"]}, rule=[{"tag": "t", "places": [2]}])


def test_a_wrong_no_from_the_solvers_presolve_changes_no_list(monkeypatch):
    import highspy

    class Faulty(highspy.Highs):
        def getModelStatus(self):
            if self.getOptions().presolve != "off":
                return highspy.HighsModelStatus.kInfeasible
            return super().getModelStatus()

    rules = {"tags": {"t": ["E"]}, "rule": [{"tag": "t", "places": [2]}]}
    right = compose(IN_ORDER, **rules)
    monkeypatch.setattr(highspy, "Highs", Faulty)
    monkeypatch.setattr(search, "repair", lambda *arguments: None)
    assert compose(IN_ORDER, **rules) == right


def test_progress_never_falls_and_can_cancel_composing():
    seen = []
    compose(FACTIONS, {"progress": lambda *step: seen.append(step)}, tags=WOMEN, rule=[ZIPPER])
    assert seen == sorted(seen)
    assert seen[-1][0] == seen[-1][1]

    def cancel(done, total):
        if done > total / 2:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        compose(FACTIONS, {"progress": cancel}, tags=WOMEN, rule=[ZIPPER])


def test_a_list_that_meets_its_rules_loads_no_solver():
    program = (
        "import sys, counting; from counting.balance.file import from_data;"
        "counting.count([(1, 'ABC')], composition=from_data({'rule': [{'max_drop': 1}]}));"
        "assert 'highspy' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
