"""From a personal link or a typed code to the ballot, and out again."""

from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from listbuilder.core.throttle.addresses import client_address
from listbuilder.core.throttle.limits import with_retry_after
from listbuilder.setup.rolls.models import Credential
from listbuilder.vote.voting import session
from listbuilder.vote.voting.forms import CodeForm


@require_safe
@never_cache
def link(request: HttpRequest, token: str) -> HttpResponse:
    """Always a redirect, so that no page has the token in its address or sends it as Referer."""
    form = CodeForm({"code": token}, address=client_address(request))
    if form.is_valid():
        response = _enter(form.cleaned_data["code"])
    else:
        response = redirect(f"{reverse('voting:code')}?bad-link")
    response["Referrer-Policy"] = "no-referrer"
    return response


@require_http_methods(["GET", "HEAD", "POST"])
@sensitive_post_parameters()
@never_cache
def code(request: HttpRequest) -> HttpResponse:
    form = CodeForm(
        request.POST if request.method == "POST" else None, address=client_address(request)
    )
    if form.is_valid():
        return _enter(form.cleaned_data["code"])
    return with_retry_after(render(request, "vote/voting/code.html", {"form": form}), form)


@require_POST
def leave(request: HttpRequest, election_id: UUID) -> HttpResponse:
    response = redirect(f"{reverse('voting:code')}?left")
    session.end(response, election_id)
    return response


def _enter(credential: Credential) -> HttpResponse:
    election_id = credential.entry.election_id
    response = redirect("voting:ballot", election_id)
    session.start(response, election_id, credential.digest)
    return response
