from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from counting.chain import export_chain
from listbuilder.core.activity.models import Entry
from listbuilder.core.activity.services import check_log, log_links
from listbuilder.core.errors import Refusal
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view
from listbuilder.setup.elections.models import Election

PAGE_SIZE = 50


@require_safe
@election_view(OFFICER, AUDITOR)
def log(request: HttpRequest, election: Election) -> HttpResponse:
    try:
        checked, problem = check_log(election_id=election.pk), ""
    except Refusal as refusal:
        checked, problem = 0, str(refusal)
    entries = Entry.objects.filter(log=election.pk).select_related("detail").reverse()
    context = {
        "election": election,
        "checked": checked,
        "problem": problem,
        "last": entries.filter(number=checked).first(),
        "page": Paginator(entries, PAGE_SIZE).get_page(request.GET.get("page")),
    }
    return render(request, "office/officers/log.html", context)


@require_safe
@election_view(OFFICER, AUDITOR)
def download(request: HttpRequest, election: Election) -> HttpResponse:
    """The hashed part of the log, which names nobody."""
    return HttpResponse(
        export_chain(log_links(election_id=election.pk)),
        content_type="text/plain; charset=utf-8",
        headers={"Content-Disposition": 'attachment; filename="log.jsonl"'},
    )
