"""A selection's first page."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from listbuilder.setup.elections.access import AUDITOR, OBSERVER, OFFICER, TRUSTEE, selection_view
from listbuilder.setup.elections.models import Selection


@selection_view(OFFICER, AUDITOR, OBSERVER, TRUSTEE)
def overview(request: HttpRequest, selection: Selection) -> HttpResponse:
    return render(request, "office/selections/overview.html", {"lists": selection.all_lists()})
