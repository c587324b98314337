from django.conf import settings
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.setup.elections.access import visible_elections


@never_cache
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    elections = visible_elections(request.user).select_related("ballot_set")
    if settings.DEMO:  # Its samples were made in the order in which they are best read.
        elections = elections.reverse()
    page = Paginator(elections.defer("ballot_set__data"), 24).get_page(request.GET.get("page"))
    return render(request, "home.html", {"page": page})
