"""Lets a visitor who has not signed in do whatever an auditor may."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render, resolve_url
from django.utils.translation import gettext as _

from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Role

AUDITOR_EMAIL = "demo.auditor@example.org"


class Visitors:
    """Where an election's page asks for a sign-in, it is asked again as the demo's auditor."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        response = self.get_response(request)
        route = request.resolver_match
        if route is None or route.kwargs.keys().isdisjoint(
            ["election_id", "selection_id", "job_id"]
        ):
            return response
        if not response.get("Location", "").startswith(resolve_url(settings.LOGIN_URL)):
            return response
        visitor, request.user = request.user, _auditor()
        as_auditor = self.get_response(request)
        request.user = visitor
        return response if as_auditor.status_code == 403 else as_auditor

    def process_view(self, request: HttpRequest, *_view: object) -> HttpResponse | None:
        if request.resolver_match and "second_factor" in request.resolver_match.view_name:
            reason = _("All visitors share the demo’s officer, who cannot have a second factor.")
            return render(request, "errors/refused.html", {"refusal": reason}, status=409)
        return None


def _auditor() -> User:
    """An auditor of every election, also of those that visitors have made."""
    user, _new = User.objects.get_or_create(email=AUDITOR_EMAIL, defaults={"name": "Demo auditor"})
    for election in Election.objects.exclude(roles__user=user):
        national = {"national": election.selection_id is not None}
        Role.objects.get_or_create(national, election=election, user=user, kind=Role.Kind.AUDITOR)
    return user
