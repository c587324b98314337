"""Who is voting in this browser: a signed cookie that names a credential by its digest.

The server stores nothing for it, and each request looks the credential up again. So a mail
scanner leaves no trace, and revoking a credential ends its sessions.

Signing out leaves a random value in a second cookie. Every form repeats that value, so a form
that the browser's history sends again from before the sign-out can be told and thrown away.
"""

import secrets
from datetime import timedelta
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from listbuilder.core.form_pages import private_cookie
from listbuilder.setup.rolls.booklet_links import close_booklet

LIFETIME = timedelta(hours=12)


def start(response: HttpResponse, election_id: UUID, credential: str) -> None:
    response.set_signed_cookie(
        _name("voter", election_id), credential, path=path(election_id), **private_cookie()
    )


def credential_of(request: HttpRequest, election_id: UUID) -> str:
    name = _name("voter", election_id)
    return request.get_signed_cookie(name, default="", max_age=LIFETIME) or ""


def end(response: HttpResponse, election_id: UUID) -> None:
    response.delete_cookie(_name("voter", election_id), path=path(election_id), samesite="Lax")
    close_booklet(response, election_id)
    # Not for other elections: a member may be ranking for one of them in another tab.
    for scope in (election_id, None):
        response.set_cookie(
            _name("sign-out", scope), secrets.token_hex(8), path=path(scope), **private_cookie()
        )


def last_sign_out(request: HttpRequest, election_id: UUID | None) -> str:
    return request.COOKIES.get(_name("sign-out", election_id)) or "none"


def path(election_id: UUID | None) -> str:
    """An election's ballot, or without one the page that takes a code for any election."""
    return reverse("voting:ballot", args=[election_id]) if election_id else reverse("voting:code")


def _name(kind: str, election_id: UUID | None) -> str:
    return f"{kind}-{election_id.hex}" if election_id else kind
