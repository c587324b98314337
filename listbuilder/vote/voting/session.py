"""Who is voting in this browser: a signed cookie that names a credential by its digest.

The server stores nothing for it, and each request looks the credential up again. So a mail
scanner leaves no trace, and revoking a credential ends its sessions.
"""

from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

COOKIE = "voter"
LIFETIME = timedelta(hours=12)


def start(response: HttpResponse, election_id: UUID, credential: str) -> None:
    response.set_signed_cookie(
        _name(election_id),
        credential,
        path=_path(election_id),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def credential_of(request: HttpRequest, election_id: UUID) -> str:
    return request.get_signed_cookie(_name(election_id), default="", max_age=LIFETIME) or ""


def end(response: HttpResponse, election_id: UUID) -> None:
    response.delete_cookie(_name(election_id), path=_path(election_id), samesite="Lax")


def _name(election_id: UUID) -> str:
    return f"{COOKIE}-{election_id.hex}"


def _path(election_id: UUID) -> str:
    return reverse("voting:ballot", args=[election_id])
