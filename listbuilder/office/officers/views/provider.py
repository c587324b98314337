"""Signing in through the party's OpenID Connect provider, to an account or an invitation."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.mail.letters import public_url
from listbuilder.core.redirects import next_path
from listbuilder.party.accounts.services import prove_address
from listbuilder.setup.elections.services import account_for_verified_address

NEXT = "after_provider"


@never_cache
@require_safe
def leave(request: HttpRequest) -> HttpResponse:
    """Reached by a link, as the content security policy lets no form lead to another site."""
    if not settings.OIDC_ISSUER:
        raise Http404
    from listbuilder.party.accounts.provider import send_to_provider

    try:
        response = send_to_provider(request, return_to=public_url("office:provider_return"))
    except Refusal as refusal:
        return _start_again(request, refusal, next_path(request))
    request.session[NEXT] = next_path(request)
    return response


@never_cache
@require_safe
def come_back(request: HttpRequest) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        raise Http404
    from listbuilder.party.accounts.provider import identify

    then = request.session.pop(NEXT, "/")
    try:
        identity = identify(request)
        user, invitation = account_for_verified_address(email=identity.email, name=identity.name)
    except Refusal as refusal:
        return _start_again(request, refusal, then)
    if prove_address(user=user):
        text = _(
            "Your address is now proved. The account’s password, and any second factor, were "
            "removed, because somebody else may have chosen them."
        )
        messages.warning(request, text)
    login(request, user)
    return redirect(invitation.path if invitation and then == "/" else then)


def _start_again(request: HttpRequest, refusal: Refusal, then: str) -> HttpResponse:
    messages.error(request, str(refusal))
    return redirect_to_login(then)
