"""The ways in for somebody who has no role. They know only published versions."""

from uuid import UUID

from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from listbuilder.outcome.results.models import published_elections, published_version
from listbuilder.outcome.results.sight import Sight
from listbuilder.outcome.results.views.lists import list_page
from listbuilder.setup.elections.models import Election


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
    return list_page(request, Sight(version))
