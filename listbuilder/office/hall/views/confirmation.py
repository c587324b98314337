from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_safe

from listbuilder.office.hall.reveal import public_list
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view
from listbuilder.setup.elections.models import Election


@require_safe
@election_view(OFFICER, AUDITOR)
def confirmation(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    """The ballot paper on which an advisory list is confirmed, whole or place by place."""
    counted = election.versions.exclude(counted_at=None)
    version = get_object_or_404(counted, number=number, election__advisory=True)
    context = {
        "election": election,
        "version": version,
        "listed": public_list(version),
        "replaced": version != current_version(election),
        "by_place": request.GET.get("by") == "place",
    }
    return render(request, "office/hall/confirmation.html", context)
