"""The pages that belong to no app."""

from django.conf import settings
from django.core.paginator import Paginator
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.core.jobs.models import Worker
from listbuilder.core.jobs.models.job import stuck_queues
from listbuilder.core.jobs.queues import CLOCK
from listbuilder.setup.elections.access import visible_elections


@never_cache
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    elections = visible_elections(request.user).select_related("ballot_set")
    if settings.DEMO:  # Its samples were made in the order in which they are best read.
        elections = elections.reverse()
    page = Paginator(elections.defer("ballot_set__data"), 24).get_page(request.GET.get("page"))
    return render(request, "home.html", {"page": page})


@never_cache
@require_safe
def health(request: HttpRequest) -> HttpResponse:
    """200 while members can vote, which needs only the database."""
    try:
        jobs = "stuck" if stuck_queues() else "ok"
        clock = "ok" if Worker.objects.alive().filter(queue=CLOCK).exists() else "stopped"
    except Error:
        return JsonResponse({"database": "down"}, status=503)
    return JsonResponse({"database": "ok", "jobs": jobs, "clock": clock})


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    return render(request, "errors/stale_form.html", status=403)
