"""The log of an election, and the party's own."""

from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from counting.chain import export_chain
from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.activity.services import check_log, log_links
from listbuilder.core.errors import Refusal
from listbuilder.party.members.access import administrator_required
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view
from listbuilder.setup.elections.models import Election

PAGE_SIZE = 50


@require_safe
@election_view(OFFICER, AUDITOR)
def log(request: HttpRequest, election: Election) -> HttpResponse:
    context = {"election": election, **_checked_page(request, election.pk)}
    return render(request, "office/officers/log.html", context)


@require_safe
@election_view(OFFICER, AUDITOR)
def download(request: HttpRequest, election: Election) -> HttpResponse:
    return _download(election.pk)


@require_safe
@administrator_required
def party_log(request: HttpRequest) -> HttpResponse:
    return render(request, "office/officers/party_log.html", _checked_page(request, PARTY_LOG))


@require_safe
@administrator_required
def party_download(request: HttpRequest) -> HttpResponse:
    return _download(PARTY_LOG)


def _checked_page(request: HttpRequest, log_id: UUID) -> dict[str, object]:
    try:
        checked, problem = check_log(election_id=log_id), ""
    except Refusal as refusal:
        checked, problem = 0, str(refusal)
    entries = Entry.objects.filter(log=log_id).select_related("detail").reverse()
    return {
        "checked": checked,
        "problem": problem,
        "last": entries.filter(number=checked).first(),
        "page": Paginator(entries, PAGE_SIZE).get_page(request.GET.get("page")),
    }


def _download(log_id: UUID) -> HttpResponse:
    """The hashed part of the log, which names nobody."""
    return HttpResponse(
        export_chain(log_links(election_id=log_id)),
        content_type="text/plain; charset=utf-8",
        headers={"Content-Disposition": 'attachment; filename="log.jsonl"'},
    )
