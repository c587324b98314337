"""Who is voting in this browser: a signed cookie that names a credential by its digest.

The server stores nothing for it, and each request looks the credential up again. So a mail
scanner leaves no trace, and revoking a credential ends its sessions.

Signing out leaves a random value in a second cookie. Every form repeats that value, so a form
that the browser's history sends again from before the sign-out can be told and thrown away.

The lists of a selection share one cookie, so a browser votes for one member in all of them.
"""

import secrets
from collections.abc import Iterable
from datetime import timedelta
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from listbuilder.core.form_pages import private_cookie
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.booklet_links import close_booklet

LIFETIME = timedelta(hours=12)


def start(response: HttpResponse, election: Election, credential: str) -> None:
    scope = None if election.is_joint else election.pk
    response.set_signed_cookie(
        _name("voter", scope), credential, path=path(scope), **private_cookie()
    )


def credential_of(request: HttpRequest, election_id: UUID) -> str:
    name = _name("voter", None if is_shared(request, election_id) else election_id)
    return request.get_signed_cookie(name, default="", max_age=LIFETIME) or ""


def is_shared(request: HttpRequest, election_id: UUID) -> bool:
    """Whether the cookie that counts here is that of a selection."""
    return _name("voter", election_id) not in request.COOKIES and "voter" in request.COOKIES


def end(
    request: HttpRequest, response: HttpResponse, election_id: UUID, others: Iterable[UUID]
) -> None:
    """`others` are the member's other lists in a selection."""
    own = None if is_shared(request, election_id) else election_id
    response.delete_cookie(_name("voter", own), path=path(own), samesite="Lax")
    lists = {election_id, *others}
    for each in lists:
        close_booklet(response, each)
    # Not for other elections: a member may be ranking for one of them in another tab.
    for scope in (*lists, None):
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
