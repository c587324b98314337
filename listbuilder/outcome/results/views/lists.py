"""A version of the list, with its certificate, ties and downloads."""

from io import BytesIO
from typing import Any
from uuid import UUID
from zipfile import ZipFile

from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from counting.ballots import Tidying
from counting.bundle import archive
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import attachment
from listbuilder.core.mail.letters import public_url
from listbuilder.outcome.results import certifying, services
from listbuilder.outcome.results.charts import moves_chart
from listbuilder.outcome.results.contests import contests, tied_rounds
from listbuilder.outcome.results.explanations import (
    below_the_end,
    entries,
    history,
    lot_places,
    rule_sentences,
    verdicts,
)
from listbuilder.outcome.results.exports import EXPORTS
from listbuilder.outcome.results.models import ListVersion, published_elections, published_version
from listbuilder.outcome.results.reader import Reader, version_view
from listbuilder.outcome.results.summary import requirements, summary_context
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.standing import standing_of
from listbuilder.vote.trustees.status import finished_archive
from listbuilder.vote.voting.status import reconciliation

TIES_PER_PAGE = 50
SHORTFALLS_PER_PAGE = 25


def list_context(reader: Reader) -> dict[str, Any]:
    opening = reconciliation(reader.version.election)
    turnout = 100 * opening.voted / opening.roll if opening and opening.roll else None
    return version_context(reader) | {"opening": opening, "turnout": turnout}


def version_context(reader: Reader) -> dict[str, Any]:
    version, result = reader.version, reader.version.result
    signatures = list(version.valid_signatures())
    everybody = entries(reader)
    left, rejected = (
        (result.balanced.left, result.balanced.rejected) if result.balanced else ((), ())
    )
    # Whoever gave up a fixed place before the count has left too, but is shown as withdrawn.
    left_later = {c for c in left if result.people[c] not in version.rules.withdraw}
    return {
        "result": result,
        "listed": [entry for entry in everybody if entry.final],
        "unlisted": [entry for entry in everybody if not entry.final],
        "below_the_end": below_the_end(reader, everybody),
        "withdrawn": result.names(
            c for c in result.withdrawn if c not in (*left_later, *result.listed)
        ),
        "struck": result.names(c for c in result.withdrawn if c in left_later),
        "rejected": [(result.candidates[c], ballots) for c, ballots in rejected],
        "signatures": signatures,
        "signature_lines": [*signatures, None, None][: version.rules.signatures_needed],
        "history": history(reader),
        "rule_sentences": rule_sentences(reader),
        "address": public_url("results:public", reader.version.election_id),
        "invalid": result.total - result.valid,
        # A ballot that begins with a tie, or ranks only the withdrawn, is invalid but not blank.
        "only_blank": result.total == result.valid
        or not result.tidied.keys() & {Tidying.EQUAL_RANKS, Tidying.WITHDRAWN},
        "verdicts": verdicts(result),
        "required": requirements(reader),
        **_lot_context(reader),
    }


def _lot_context(reader: Reader) -> dict[str, Any]:
    tied = sum(contest.tied_rounds for contest in contests(reader))
    return {"lot_places": lot_places(reader), "tied_rounds": tied}


def list_page(request: HttpRequest, reader: Reader) -> HttpResponse:
    context = list_context(reader)
    context["comparison"] = moves_chart(reader.version.result)
    context |= summary_context(reader, request.GET.get("top", ""))
    if reader.public:
        return reader.render(request, "outcome/results/public.html", context)
    return reader.render(
        request, "outcome/results/list.html", context | _next_steps(request, reader)
    )


def _next_steps(request: HttpRequest, reader: Reader) -> dict[str, Any]:
    version, election = reader.version, reader.version.election
    signers = set(version.valid_signatures().values_list("officer", flat=True))
    yet_to_sign = election.roles.filter(kind=OFFICER).exclude(user__in=signers).count()
    return {
        "rules_are_open": services.rules_are_open(election),
        "awaits_across": certifying.across_obstacle(version),
        "signing_obstacle": certifying.signing_obstacle(version),
        "has_signed": request.user.pk in signers,
        "lacks_officers": len(signers) + yet_to_sign < version.rules.signatures_needed,
        "publishing_obstacle": certifying.publishing_obstacle(version),
        "on_public_page": version == published_version(election),
        "mailed": certifying.was_mailed(version),
        "can_waive": bool(services.waivable(version)),
    }


@version_view
def version(request: HttpRequest, reader: Reader) -> HttpResponse:
    return list_page(request, reader)


@version_view
def certificate(request: HttpRequest, reader: Reader) -> HttpResponse:
    found = verdicts(reader.version.result)
    pages = [
        Paginator(verdict.shortfalls, SHORTFALLS_PER_PAGE).get_page(request.GET.get(verdict.stage))
        for verdict in found
    ]
    required = requirements(reader)
    rows = Paginator(required.get("rows", []), SHORTFALLS_PER_PAGE)
    context = {
        "verdicts": found,
        "sections": list(zip(found, pages, strict=True)),
        "required": required,
        "required_page": rows.get_page(request.GET.get("required")),
    }
    return reader.render(request, "outcome/results/certificate.html", context)


@version_view
def ties(request: HttpRequest, reader: Reader) -> HttpResponse:
    result = reader.version.result
    among = contests(reader)
    place = request.GET.get("place", "").strip()
    if place:
        among = [contest for contest in among if str(contest.place) == place]
    context = {
        "page": Paginator(list(tied_rounds(among)), TIES_PER_PAGE).get_page(
            request.GET.get("page")
        ),
        "place": place,
        "lot": result.names(result.lot),
        **_lot_context(reader),
    }
    return reader.render(request, "outcome/results/ties.html", context)


@version_view
def declaration(request: HttpRequest, reader: Reader) -> HttpResponse:
    # It is made to be handed out, so its reasons are the public's.
    return reader.render(
        request, "outcome/results/declaration.html", list_context(Reader(reader.version))
    )


@require_safe
def index(request: HttpRequest) -> HttpResponse:
    page = Paginator(published_elections(), 30).get_page(request.GET.get("page"))
    return render(request, "outcome/results/index.html", {"page": page})


@require_safe
def latest(request: HttpRequest, election_id: UUID) -> HttpResponse:
    """The stable address, which always shows the last version to be published."""
    version = published_version(get_object_or_404(Election, pk=election_id))
    if version is None:
        raise Http404
    request.current_app = "results:published"
    return list_page(request, Reader(version))


@version_view
def export(request: HttpRequest, reader: Reader, kind: str) -> HttpResponse:
    if kind not in EXPORTS:
        raise Http404
    write, content_type = EXPORTS[kind]
    return _download(reader.version, f"list.{kind}", write(reader.version), content_type)


@version_view
def bundle(request: HttpRequest, reader: Reader) -> HttpResponse:
    if not reader.bundle:
        raise PermissionDenied
    return _download(reader.version, "bundle.zip", reader.version.read_bundle(), "application/zip")


@version_view
def ballots(request: HttpRequest, reader: Reader) -> HttpResponse:
    if not reader.ballots:
        raise PermissionDenied
    # From the bundle, since writing a large file anew takes seconds.
    content = ZipFile(BytesIO(reader.version.read_bundle())).read(archive.BALLOTS)
    return _download(reader.version, "ballots.blt", content, "text/plain; charset=utf-8")


@version_view
def proofs(request: HttpRequest, reader: Reader) -> HttpResponse:
    if not reader.ballots:
        raise PermissionDenied
    content = finished_archive(reader.version.election)
    if content is None:
        raise Refusal(_("This list is not from a verifiable vote, so it has no proofs."))
    return attachment("election.bel", content, "application/x-tar")


def _download(version: ListVersion, name: str, content: bytes, content_type: str) -> HttpResponse:
    title = slugify(version.election.title, allow_unicode=True)[:60] or "election"
    draft = "" if version.certified_at else "-draft"
    replaced = "-replaced" if version.replaced_by else ""
    advisory = "-advisory" if version.election.advisory else ""
    standing = f"-{standing_of(version.election)}".replace("_", "-").rstrip("-")
    file_name = f"{title}-v{version.number}{draft}{replaced}{advisory}{standing}-{name}"
    return attachment(file_name, content, content_type)
