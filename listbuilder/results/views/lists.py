"""A version of the list, with its certificate and its ties."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from listbuilder.results.certificates import verdicts
from listbuilder.results.comparison import compare
from listbuilder.results.contests import contests, tied_rounds
from listbuilder.results.entries import entries
from listbuilder.results.services.counts import rules_are_open
from listbuilder.results.sight import Sight, version_view

TIES_PER_PAGE = 50
SHORTFALLS_PER_PAGE = 25


def list_context(sight: Sight) -> dict[str, Any]:
    result = sight.version.result
    everybody = entries(sight)
    left, rejected = (
        (result.composed.left, result.composed.rejected) if result.composed else ((), ())
    )
    return {
        "result": result,
        "listed": [entry for entry in everybody if entry.final],
        "unlisted": [entry for entry in everybody if not entry.final],
        "withdrawn": result.names(c for c in result.withdrawn if c not in left),
        "rejected": [(result.candidates[c], ballots) for c, ballots in rejected],
        "blank": result.total - result.valid,
        "verdicts": verdicts(result),
        "tied_rounds": sum(contest.tied_rounds for contest in contests(sight)),
    }


def list_page(request: HttpRequest, sight: Sight) -> HttpResponse:
    election = sight.version.election
    context = {
        "comparison": compare(sight.version.result),
        "versions": election.versions.exclude(counted_at=None),
        "rules_are_open": sight.officer and rules_are_open(election),
    }
    return sight.render(request, "results/list.html", list_context(sight) | context)


@require_safe
@version_view
def version(request: HttpRequest, sight: Sight) -> HttpResponse:
    return list_page(request, sight)


@require_safe
@version_view
def certificate(request: HttpRequest, sight: Sight) -> HttpResponse:
    found = verdicts(sight.version.result)
    pages = [
        Paginator(verdict.shortfalls, SHORTFALLS_PER_PAGE).get_page(request.GET.get(verdict.stage))
        for verdict in found
    ]
    context = {"verdicts": found, "sections": list(zip(found, pages, strict=True))}
    return sight.render(request, "results/certificate.html", context)


@require_safe
@version_view
def ties(request: HttpRequest, sight: Sight) -> HttpResponse:
    result = sight.version.result
    among = contests(sight)
    place = request.GET.get("place", "").strip()
    if place:
        among = [contest for contest in among if str(contest.place) == place]
    context = {
        "page": Paginator(list(tied_rounds(among)), TIES_PER_PAGE).get_page(
            request.GET.get("page")
        ),
        "place": place,
        "lot": result.names(result.lot),
    }
    return sight.render(request, "results/ties.html", context)
