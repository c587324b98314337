"""Why a place went to its holder, and the count behind it."""

from typing import Any

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from counting.result import Result
from listbuilder.outcome.results.chart import bars
from listbuilder.outcome.results.contests import COUNT, RECOUNT, Contest, contests
from listbuilder.outcome.results.entries import Entry, cause_sentences, entries, placement_of
from listbuilder.outcome.results.history import moved_up_sentence
from listbuilder.outcome.results.sight import Sight, version_view

BARS_IN_VIEW = 12


@require_safe
@version_view
def place(request: HttpRequest, sight: Sight, place: int) -> HttpResponse:
    version, result = sight.version, sight.version.result
    if not 1 <= place <= len(result.listed):
        raise Http404
    entry = entries(sight)[place - 1]
    placement = placement_of(result, place)
    context = {
        "entry": entry,
        "how": placement.how,
        "causes": cause_sentences(placement.causes, sight),
        "passed_over": ""
        if placement.passed_over is None
        else result.people[placement.passed_over],
        "protections": _protections(result, entry),
        "previous": place - 1,
        "next": place + 1 if place < len(result.listed) else 0,
    }
    if result.composed and result.composed.rules.moved_up(entry.name):
        context["moved_up"] = moved_up_sentence(entry.name, place)
    if placement.recount and sight.recounts:
        context |= _contest_context(Contest(version, RECOUNT, place))
    elif entry.won:
        context |= _contest_context(Contest(version, COUNT, entry.won))
    return sight.render(request, "outcome/results/place.html", context)


@require_safe
@version_view
def contest(request: HttpRequest, sight: Sight, stage: str, place: int) -> HttpResponse:
    context = _contest_context(find_contest(sight, stage, place))
    return sight.render(request, "outcome/results/contest.html", context)


@require_safe
@version_view
def search(request: HttpRequest, sight: Sight) -> HttpResponse:
    """Every place's count, and what became of one candidate in each."""
    result = sight.version.result
    place = request.GET.get("place", "").strip()
    chosen = next((c for c in result.lot if str(c) == request.GET.get("candidate")), None)
    found = [each for each in contests(sight) if place in ("", str(each.place))]
    context = {
        "candidates": sorted((result.candidates[c], c) for c in result.lot),
        "chosen": chosen,
        "chosen_name": "" if chosen is None else result.candidates[chosen],
        "place": place,
        "rows": [
            (each, _excluded_in(each, chosen))
            for each in found
            if chosen is None or chosen in each.count.hopefuls
        ],
    }
    return sight.render(request, "outcome/results/search.html", context)


def find_contest(sight: Sight, stage: str, place: int) -> Contest:
    wanted = Contest(sight.version, stage, place)
    if wanted not in contests(sight):
        raise Http404
    return wanted


def _contest_context(contest: Contest) -> dict[str, Any]:
    found = bars(contest.count, contest.version.result.candidates)
    return {
        "contest": contest,
        "last": contest.last_round(),
        "bars": found[:BARS_IN_VIEW],
        "folded_bars": found[BARS_IN_VIEW:],
    }


def _excluded_in(contest: Contest, candidate: int | None) -> int | None:
    rounds = enumerate(contest.count.decisions, 1)
    return next((n for n, made in rounds if made.excluded and made.candidate == candidate), None)


def _protections(result: Result, entry: Entry) -> list[dict[str, Any]]:
    """What the guard protected in moving this person up, or in moving others past them."""
    if not entry.moved_by_guard:
        return []
    own = [each for each in result.protections if each.candidate == entry.person]
    others = [each for each in result.protections if each.place == entry.guarded]
    return [
        {
            "name": result.candidates[protection.candidate],
            "names": result.names(protection.coalition.candidates),
            "ballots": protection.coalition.ballots,
            "owed": protection.owed,
            "top": protection.place - 1,
        }
        for protection in own[-1:] + others
    ]
