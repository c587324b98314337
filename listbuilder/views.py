"""The pages that belong to no app."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from listbuilder.elections.access import visible_elections


@require_safe
def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"elections": visible_elections(request.user)})
