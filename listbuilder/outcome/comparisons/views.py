from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from counting.methods import METHODS, Kind, replay
from listbuilder.outcome.comparisons.models import comparison_for
from listbuilder.outcome.comparisons.report import (
    WORDS,
    MethodReport,
    moves_chart,
    name_list,
    reports,
    rounds_context,
    side_by_side,
)
from listbuilder.outcome.comparisons.services import may_compare, start_comparison
from listbuilder.outcome.results.contests import COUNT
from listbuilder.outcome.results.models import ListVersion, current_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election

ROUNDS_A_PAGE = 50


@require_safe
@election_view(OFFICER, AUDITOR)
def compare(request: HttpRequest, election: Election) -> HttpResponse:
    version = _version(request, election)
    comparison = comparison_for(version)
    findings = comparison.findings() if comparison else {}
    polling = request.headers.get("HX-Request") and "shown" in request.GET
    if polling and request.GET["shown"] == str(len(findings)):
        return HttpResponse(status=204)
    methods = reports(findings, election.ballot_set.candidates)
    lists = [report for report in methods if report.makes_list]
    context = {
        "version": version,
        "comparison": comparison,
        "with_rounds": _sees_rounds(request, version),
        "outdated": comparison is not None and not comparison.holds_for(version),
        "unfinished": len(findings) < len(METHODS),
        "methods": methods,
        "waiting": [words for name, words in WORDS.items() if name not in findings],
        "lists": lists,
        "rows": side_by_side(lists),
        "chart": moves_chart(lists) if len(lists) > 1 else None,
        "followed": request.GET.get("follow"),
        "sets": [report for report in methods if report.finding.method.kind is Kind.SET],
        "runoff": next((report for report in methods if report.name == "irv"), None),
        "list_differs": bool(lists and version.counted_at)
        and version.result.listed != lists[0].order,
    }
    return render(
        request, "outcome/comparisons/compare.html" + ("#findings" if polling else ""), context
    )


@require_POST
@election_view(OFFICER, AUDITOR)
def start(request: HttpRequest, election: Election) -> HttpResponse:
    start_comparison(version=_version(request, election), actor=signed_in(request))
    return redirect("comparisons:compare", election.pk)


@require_safe
@election_view(OFFICER, AUDITOR)
def rounds(request: HttpRequest, election: Election, name: str, number: int) -> HttpResponse:
    """The count for place `number` of a method's list, or for that number of seats."""
    current = _version(request, election)
    if not _sees_rounds(request, current):
        raise PermissionDenied
    comparison = comparison_for(current)
    finding = comparison.findings().get(name) if comparison else None
    if comparison is None or finding is None or not 1 <= number <= finding.most_seats:
        raise Http404
    report = MethodReport(finding, election.ballot_set.candidates)
    if report.official:
        version = comparison.version
        return redirect("results:version:contest", election.pk, version.number, COUNT, number)
    winners = finding.winners(number)[-1 if report.makes_list else 0 :]
    exact = "exact" in request.GET

    def page_of_rounds(page: int) -> tuple[dict[str, object], int]:
        wanted = range((page - 1) * ROUNDS_A_PAGE + 1, page * ROUNDS_A_PAGE + 1)
        table, total = replay(finding.method, comparison.contest(), report.order, number, wanted)
        return rounds_context(table, report.names, winners, fractions=exact), total

    # How many pages there are is known only after the count.
    asked = request.GET.get("page", "")
    guess = int(asked) if asked.isdecimal() and len(asked) < 9 else 1
    table, total = page_of_rounds(guess)
    page = Paginator(range(total), ROUNDS_A_PAGE).get_page(guess)
    if page.number != guess:
        table, _ = page_of_rounds(page.number)
    context = {
        "method": report,
        "number": number,
        "numbers": range(1, finding.most_seats + 1),
        "winners": name_list(report.names, winners),
        "table": table,
        "page": page,
        "exact": exact,
    }
    return render(request, "outcome/comparisons/rounds.html", context)


def _sees_rounds(request: HttpRequest, version: ListVersion) -> bool:
    """Other methods' rounds tell as much about the ballots as the official count's do."""
    return Reader(version, request.roles).ballots  # type: ignore[attr-defined]


def _version(request: HttpRequest, election: Election) -> ListVersion:
    version = current_version(election)
    if version is None or not hasattr(election, "ballot_set"):
        raise Http404
    if not may_compare(version, request.roles):  # type: ignore[attr-defined]
        raise PermissionDenied
    return version
