"""The rounds of one place as tables, and one row of them in exact fractions."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from counting.table import Column, RoundTable, paper_columns, ranks_of
from counting.table import exact as exact_text
from listbuilder.outcome.results import tables
from listbuilder.outcome.results.contests import Contest
from listbuilder.outcome.results.numbers import rounded
from listbuilder.outcome.results.sight import Sight, version_view
from listbuilder.outcome.results.views.places import find_contest

COLUMNS_PER_PAGE = 60
FRACTIONS_PER_PAGE = 50


@require_safe
@version_view
def rounds(request: HttpRequest, sight: Sight, stage: str, place: int) -> HttpResponse:
    contest = find_contest(sight, stage, place)
    if not contest.rounds:
        raise Http404
    names = sight.version.result.candidates
    visible = _visible_rounds(sight, contest)
    wanted = _number(request, "round")
    per_page = contest.rounds_per_page
    holding_wanted = visible.index(wanted) // per_page + 1 if wanted and wanted in visible else 1
    page = Paginator(visible, per_page).get_page(request.GET.get("page", holding_wanted))
    shown = [contest.table(number) for number in page]

    unfolded = _number(request, "open")
    if unfolded not in contest.count.hopefuls:
        unfolded = None
    columns = Paginator(_columns(contest, shown, unfolded), COLUMNS_PER_PAGE)
    column_page = columns.get_page(request.GET.get("columns"))
    exact = request.GET.get("exact") == "1"
    context = {
        "contest": contest,
        "page": page,
        "wanted": wanted,
        "no_such_round": bool(request.GET.get("round")) and wanted not in visible,
        "column_page": column_page,
        "folded": not tables.fits_paper_layout(contest.count),
        "unfolded": "" if unfolded is None else names[unfolded],
        "exact": exact,
        "table": tables.lay_out(shown, list(column_page), contest.count, names, exact=exact),
        "ending": tables.ending(shown[0], contest.count, names) if len(shown) == 1 else "",
        "first": page[0],
        "last": page[-1],
        **_neighbours(contest, page[0], page[-1]),
    }
    return sight.render(request, "outcome/results/rounds.html", context)


@require_safe
@version_view
def fractions(
    request: HttpRequest, sight: Sight, stage: str, place: int, round: int, row: int
) -> HttpResponse:
    contest = find_contest(sight, stage, place)
    if not 1 <= round <= contest.rounds:
        raise Http404
    if round not in _visible_rounds(sight, contest):
        raise PermissionDenied
    table = contest.table(round)
    if not 1 <= row <= len(table.rows):
        raise Http404
    names = sight.version.result.candidates
    priorities = sorted(table.rows[row - 1].priorities.items())
    page = Paginator(priorities, FRACTIONS_PER_PAGE).get_page(request.GET.get("page"))
    context = {
        "contest": contest,
        "round": round,
        "label": table.label(row - 1),
        "page": page,
        "priorities": [
            (tables.column_name(names, column), rounded(value), exact_text(value))
            for column, value in page
        ],
    }
    return sight.render(request, "outcome/results/fractions.html", context)


def _visible_rounds(sight: Sight, contest: Contest) -> range:
    return range(1 if sight.ballots else contest.rounds, contest.rounds + 1)


def _number(request: HttpRequest, name: str) -> int | None:
    try:
        return int(request.GET.get(name, ""))
    except ValueError:
        return None


def _columns(contest: Contest, shown: Sequence[RoundTable], unfolded: int | None) -> list[Column]:
    if unfolded is not None:
        return ranks_of(contest.count, unfolded)
    if tables.fits_paper_layout(contest.count):
        return paper_columns(contest.count)
    return tables.folded_columns(contest.count, shown[0])


def _neighbours(contest: Contest, first: int, last: int) -> dict[str, Any]:
    """The exclusions just before and just after these rounds."""
    names, decisions = contest.version.result.candidates, contest.count.decisions
    exclusions = [
        (n, names[made.candidate]) for n, made in enumerate(decisions, 1) if made.excluded
    ]
    return {
        "exclusion_before": max((each for each in exclusions if each[0] < first), default=None),
        "exclusion_after": min((each for each in exclusions if each[0] > last), default=None),
    }
