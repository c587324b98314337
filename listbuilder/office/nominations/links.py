"""Personal links, and the cookie that a browser gets for one.

Nominees pass their page's address round to find seconders, so the secret must not stay in it.
Following a link stores nothing, and so a mail scanner uses nothing up.
"""

import secrets
from datetime import timedelta
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from listbuilder.core.digests import secret_digest
from listbuilder.core.mail.letters import public_url
from listbuilder.office.nominations.models import Participant, PersonalLink
from listbuilder.office.nominations.selectors import address_of

COOKIE = "participant"
LIFETIME = timedelta(hours=12)


def issue_link(*, participant: Participant, sent_to: str) -> str:
    """The link cannot be had again, so send it and let it go."""
    token = secrets.token_hex(16)
    participant.links.create(digest=secret_digest(token), sent_to=sent_to)
    return public_url("nominations:link", token)


def holder_of(digest: str) -> Participant | None:
    links = PersonalLink.objects.select_related("participant__election", "participant__candidate")
    link = links.filter(digest=digest).first()
    return link.participant if link and link.sent_to == address_of(link.participant) else None


def remember(response: HttpResponse, election_id: UUID, token: str) -> None:
    response.set_signed_cookie(
        COOKIE,
        secret_digest(token),
        path=_path(election_id),
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )


def visitor(request: HttpRequest, election_id: UUID) -> Participant | None:
    digest = request.get_signed_cookie(COOKIE, default="", max_age=LIFETIME)
    participant = holder_of(digest) if digest else None
    return participant if participant and participant.election_id == election_id else None


def forget(response: HttpResponse, election_id: UUID) -> None:
    response.delete_cookie(COOKIE, path=_path(election_id), samesite="Lax")


def _path(election_id: UUID) -> str:
    return reverse("nominations:mine", args=[election_id])
