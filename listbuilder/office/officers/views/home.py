from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.outcome.results.models import published_elections
from listbuilder.setup.elections.access import visible_elections
from listbuilder.setup.elections.models import Election


@never_cache
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return list_elections(request, visible_elections(request.user))


def list_elections(request: HttpRequest, elections: QuerySet[Election]) -> HttpResponse:
    elections = elections.select_related("ballot_set")
    page = Paginator(elections.defer("ballot_set__data"), 24).get_page(request.GET.get("page"))
    return render(request, "home.html", {"page": page, "published": published_elections()[:6]})
