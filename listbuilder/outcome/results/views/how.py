"""How any count works: a story, a small election to change, and the paper's example in full."""

from functools import cache
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from counting import Ballots, count
from counting.result import Result
from counting.rounds import Column, paper_columns, round_table
from listbuilder.outcome.results import tables
from listbuilder.outcome.results.contests import last_round_of
from listbuilder.outcome.results.tables import rounded

NAMES = ("Ada", "Ben", "Cleo", "Dev")
STORY = [(60, ("Ada", "Ben")), (40, ("Cleo", "Dev"))]
# These bound what any visitor can have counted, which then takes a few milliseconds.
GROUPS = 4
MOST_VOTERS = 999

# The paper's Example 1. Every figure on its page comes from counting it.
EXAMPLE = [(60, "ADCB"), (51, "BCDA"), (45, "CADB"), (44, "DCAB")]


class SmallElectionForm(forms.Form):
    """A few groups of members, each of which votes alike."""

    def __init__(self, data: Any) -> None:
        super().__init__(data)
        labels = _("First"), _("Second"), _("Third"), _("Fourth")
        choices = [("", "–"), *zip(NAMES, NAMES, strict=True)]
        for group in range(1, GROUPS + 1):
            self.fields[f"voters{group}"] = forms.IntegerField(
                label=_("Ballots"), min_value=0, max_value=MOST_VOTERS, required=False
            )
            for rank, label in enumerate(labels, 1):
                field = forms.ChoiceField(label=label, choices=choices, required=False)
                self.fields[f"choice{group}_{rank}"] = field

    @classmethod
    def of_story(cls) -> "SmallElectionForm":
        data: dict[str, object] = {}
        for group, (voters, ranking) in enumerate(STORY, 1):
            data[f"voters{group}"] = voters
            data |= {f"choice{group}_{rank}": name for rank, name in enumerate(ranking, 1)}
        return cls(data)

    def groups(self) -> list[list[forms.BoundField]]:
        """Each is its number of voters, then their choices."""
        fields, size = list(self), 1 + len(NAMES)
        return [fields[start : start + size] for start in range(0, len(fields), size)]

    def pairs(self) -> list[tuple[int, list[str]]]:
        groups = ([self.cleaned_data[field.name] for field in group] for group in self.groups())
        return [
            (voters, list(dict.fromkeys(filter(None, names))))
            for voters, *names in groups
            if voters and any(names)
        ]


@require_safe
def how(request: HttpRequest) -> HttpResponse:
    changed = "voters1" in request.GET
    form = SmallElectionForm(request.GET) if changed else SmallElectionForm.of_story()
    context: dict[str, Any] = {"form": form, "most": MOST_VOTERS}
    if form.is_valid() and (pairs := form.pairs()):
        # The literal count needs no compiler, which a web process must never load.
        result = count(Ballots.from_pairs(pairs, NAMES), guard=True, reference=True)
        assert result.figures is not None
        context["places"] = [
            {
                "name": NAMES[c],
                "before": _story_order().index(NAMES[c]) + 1,
                "first_choices": result.figures.first_choices[c],
                "by_lot": place in result.level_at_the_end,
            }
            for place, c in enumerate(result.listed, 1)
        ]
    return render(request, "outcome/results/how.html", context)


@cache
def _story_order() -> list[str]:
    return count(Ballots.from_pairs(STORY, NAMES), guard=True, reference=True).order


@require_safe
def in_detail(request: HttpRequest) -> HttpResponse:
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
    return render(request, "outcome/results/how_in_detail.html", context)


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
