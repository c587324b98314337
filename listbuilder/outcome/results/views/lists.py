"""A version of the list, with its certificate and its ties."""

from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.views.decorators.http import require_safe

from listbuilder.core.mail.letters import public_url
from listbuilder.outcome.results.certificates import verdicts
from listbuilder.outcome.results.comparison import compare
from listbuilder.outcome.results.contests import contests, tied_rounds
from listbuilder.outcome.results.entries import entries
from listbuilder.outcome.results.history import history, rule_sentences
from listbuilder.outcome.results.models import current_version, published_version
from listbuilder.outcome.results.services import certifying, changes
from listbuilder.outcome.results.services.counts import rules_are_open
from listbuilder.outcome.results.sight import Sight, version_view
from listbuilder.setup.elections.access import OFFICER
from listbuilder.vote.voting.status import reconciliation

TIES_PER_PAGE = 50
SHORTFALLS_PER_PAGE = 25


def list_context(sight: Sight) -> dict[str, Any]:
    version, result = sight.version, sight.version.result
    signatures = list(version.signatures.all())
    published = published_version(version.election)
    everybody, opening = entries(sight), reconciliation(sight.version.election)
    left, rejected = (
        (result.composed.left, result.composed.rejected) if result.composed else ((), ())
    )
    # Whoever gave up a fixed place during the vote has left too, but did so before the count.
    left_later = {c for c in left if result.people[c] not in version.rules.withdraw}
    return {
        "result": result,
        "listed": [entry for entry in everybody if entry.final],
        "unlisted": [entry for entry in everybody if not entry.final],
        "withdrawn": result.names(c for c in result.withdrawn if c not in left_later),
        "struck": result.names(c for c in result.withdrawn if c in left_later),
        "rejected": [(result.candidates[c], ballots) for c, ballots in rejected],
        "opening": opening,
        "turnout": 100 * opening.voted / opening.roll if opening and opening.roll else None,
        "signatures": signatures,
        "signature_lines": [*signatures, None, None][: version.rules.signatures_needed],
        "superseded": published is not None and published.number > version.number,
        "history": history(sight),
        "rule_sentences": rule_sentences(sight),
        "address": public_url("results:public", sight.version.election_id),
        "blank": result.total - result.valid,
        "verdicts": verdicts(result),
        "tied_rounds": sum(contest.tied_rounds for contest in contests(sight)),
    }


def list_page(request: HttpRequest, sight: Sight) -> HttpResponse:
    version, election = sight.version, sight.version.election
    context = list_context(sight) | {"comparison": compare(version.result)}
    if sight.public:
        return sight.render(request, "outcome/results/public.html", context)
    context["replaced"] = version != current_version(election)
    return sight.render(request, "outcome/results/list.html", context | _next_steps(request, sight))


def _next_steps(request: HttpRequest, sight: Sight) -> dict[str, Any]:
    version, election = sight.version, sight.version.election
    signers = set(version.signatures.values_list("officer", flat=True))
    yet_to_sign = election.roles.filter(kind=OFFICER).exclude(user__in=signers).count()
    return {
        "rules_are_open": rules_are_open(election),
        "signing_obstacle": certifying.signing_obstacle(version),
        "has_signed": request.user.pk in signers,
        "lacks_officers": len(signers) + yet_to_sign < version.rules.signatures_needed,
        "publishing_obstacle": certifying.publishing_obstacle(version),
        "on_public_page": version == published_version(election),
        "mailed": certifying.was_mailed(version),
        "can_waive": bool(changes.waivable(version)),
    }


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
    return sight.render(request, "outcome/results/certificate.html", context)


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
    return sight.render(request, "outcome/results/ties.html", context)


@require_safe
@version_view
def declaration(request: HttpRequest, sight: Sight) -> HttpResponse:
    # It is made to be handed out, so its reasons are the public's.
    return sight.render(
        request, "outcome/results/declaration.html", list_context(Sight(sight.version))
    )
