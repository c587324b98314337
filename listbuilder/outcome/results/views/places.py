"""Why a place went to its holder: who came next, its count and its rounds."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse

from counting.result import Result
from counting.rounds import Column, RoundTable, paper_columns, ranks_of
from counting.rounds import exact as exact_text
from listbuilder.outcome.results import explanations, tables
from listbuilder.outcome.results.contests import Contest, contests, needs_worker
from listbuilder.outcome.results.reader import Reader, version_view
from listbuilder.outcome.results.rounds import rounds_are_ready
from listbuilder.outcome.results.summary import runoff_context
from listbuilder.outcome.results.tables import rounded

COLUMNS_PER_PAGE = 60
FRACTIONS_PER_PAGE = 50


@version_view
def place(request: HttpRequest, reader: Reader, place: int) -> HttpResponse:
    result = reader.version.result
    if not 1 <= place <= len(result.listed):
        raise Http404
    entry = explanations.entries(reader)[place - 1]
    placement = explanations.placement_of(result, place)
    context = {
        "entry": entry,
        "how": placement.how,
        "causes": explanations.cause_sentences(placement.causes, reader),
        "passed_over": ""
        if placement.passed_over is None
        else result.people[placement.passed_over],
        "protections": _protections(result, entry),
        # The list's first choices then include the leaver's ballots, and this contest's do not.
        "somebody_left": bool(result.balanced and result.balanced.rules.left),
        "previous": place - 1,
        "next": place + 1 if place < len(result.listed) else 0,
    }
    if result.balanced and result.balanced.rules.moved_up(entry.name):
        context["moved_up"] = explanations.moved_up_sentence(entry.name, place)
    if contest := explanations.contest_behind(entry, reader):
        context |= {"contest": contest, **runoff_context(reader, contest)}
    return reader.render(request, "outcome/results/place.html", context)


@version_view
def contest(request: HttpRequest, reader: Reader, stage: str, place: int) -> HttpResponse:
    contest = _find_contest(reader, stage, place)
    ready = rounds_are_ready(reader, contest, contest.summary_rounds(reader))
    names, rounds = reader.version.result.candidates, enumerate(contest.count.decisions, 1)
    context = {
        "contest": contest,
        "last": contest.last_round() if ready else None,
        "exclusions": [
            (names[made.candidate], n, bool(made.tie)) for n, made in rounds if made.excluded
        ][::-1],
    }
    return reader.render(request, "outcome/results/contest.html", context)


@version_view
def search(request: HttpRequest, reader: Reader) -> HttpResponse:
    """Every place's count, and what became of one candidate in each."""
    result = reader.version.result
    place = request.GET.get("place", "").strip()
    chosen = next((c for c in result.lot if str(c) == request.GET.get("candidate")), None)
    found = [each for each in contests(reader) if place in ("", str(each.place))]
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
    return reader.render(request, "outcome/results/search.html", context)


def _find_contest(reader: Reader, stage: str, place: int) -> Contest:
    wanted = Contest(reader.version, stage, place)
    if wanted not in contests(reader):
        raise Http404
    return wanted


def _excluded_in(contest: Contest, candidate: int | None) -> int | None:
    rounds = enumerate(contest.count.decisions, 1)
    return next((n for n, made in rounds if made.excluded and made.candidate == candidate), None)


def _protections(result: Result, entry: explanations.ListEntry) -> list[dict[str, Any]]:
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


@version_view
def rounds(request: HttpRequest, reader: Reader, stage: str, place: int) -> HttpResponse:
    contest = _find_contest(reader, stage, place)
    if not contest.rounds:
        raise Http404
    names = reader.version.result.candidates
    visible = _visible_rounds(reader, contest)
    wanted = _number(request, "round")
    per_page = 1 if needs_worker(reader) else contest.rounds_per_page
    its_page = visible.index(wanted) // per_page + 1 if wanted and wanted in visible else 1
    page = Paginator(visible, per_page).get_page(request.GET.get("page", its_page))
    if not rounds_are_ready(reader, contest, page):
        return _not_ready(request, reader, contest)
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
    return reader.render(request, "outcome/results/rounds.html", context)


@version_view
def fractions(
    request: HttpRequest, reader: Reader, stage: str, place: int, round: int, row: int
) -> HttpResponse:
    contest = _find_contest(reader, stage, place)
    if not 1 <= round <= contest.rounds:
        raise Http404
    if round not in _visible_rounds(reader, contest):
        raise PermissionDenied
    if not rounds_are_ready(reader, contest, [round]):
        return _not_ready(request, reader, contest)
    table = contest.table(round)
    if not 1 <= row <= len(table.rows):
        raise Http404
    names = reader.version.result.candidates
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
    return reader.render(request, "outcome/results/fractions.html", context)


def _not_ready(request: HttpRequest, reader: Reader, contest: Contest) -> HttpResponse:
    return reader.render(request, "outcome/results/not_ready.html", {"contest": contest})


def _visible_rounds(reader: Reader, contest: Contest) -> range:
    return range(1 if reader.ballots else contest.rounds, contest.rounds + 1)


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
