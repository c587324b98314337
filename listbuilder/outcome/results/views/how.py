"""The method explained on the paper's Example 1. Every figure comes from counting it."""

from functools import cache

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from counting import Ballots, Result, count
from counting.rounds import round_table
from counting.table import Column, paper_columns
from listbuilder.outcome.results import tables
from listbuilder.outcome.results.chart import bars
from listbuilder.outcome.results.contests import last_round_of
from listbuilder.outcome.results.numbers import rounded

EXAMPLE = [(60, "ADCB"), (51, "BCDA"), (45, "CADB"), (44, "DCAB")]


@require_safe
def how(request: HttpRequest) -> HttpResponse:
    ballots, result = _counted_example()
    names, profile = result.candidates, ballots.read().profile
    places = []
    for each in result.counts[:-1]:
        numbers = range(1, len(each.decisions) + 1)
        rounds = [round_table(profile, result.lot, each, number) for number in numbers]
        places.append(
            {
                "number": each.place,
                "last": last_round_of(rounds[-1], each, names),
                "bars": bars(each, names),
                "table": tables.lay_out(rounds, paper_columns(each), each, names),
                "steps": [
                    {
                        "name": names[table.decision.candidate],
                        "priority": rounded(table.priority(table.decision.candidate)),
                        "excluded": table.decision.excluded,
                    }
                    for table in rounds
                ],
            }
        )
    context = {
        "ballots": EXAMPLE,
        "result": result,
        "places": places,
        "sum": _worked_sum(ballots, result),
    }
    return render(request, "outcome/results/how.html", context)


def _worked_sum(ballots: Ballots, result: Result) -> dict[str, object]:
    """How the first priority under a load comes about: that of A2 in row 2b of place 2."""
    before, after = round_table(ballots.read().profile, result.lot, result.counts[1], 2).rows
    placed, hopeful = result.listed[:2]
    sharing, priority = before.priorities[Column(placed)], after.priorities[Column(hopeful, 2)]
    return {
        "placed": result.candidates[placed],
        "name": result.candidates[hopeful],
        "sharing": rounded(sharing),
        "votes": sum(n for n, ranking in ballots.lines if ranking[:2] == (placed, hopeful)),
        "priority": rounded(priority),
    }


@cache
def _counted_example() -> tuple[Ballots, Result]:
    ballots = Ballots.from_pairs(EXAMPLE)
    return ballots, count(ballots, reference=True)
