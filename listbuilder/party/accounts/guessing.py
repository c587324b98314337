"""The limits on wrong passwords.

A stranger could use up an account's limit on election night, and anybody in a hall that of its
address. So a browser that has signed in to the account before is held only to a limit of its own.
"""

import secrets
from datetime import timedelta

from django.conf import settings
from django.http import HttpRequest, HttpResponse

from listbuilder.core.throttle.addresses import client_address
from listbuilder.core.throttle.limits import Limit
from listbuilder.party.members.models import User

QUARTER_HOUR = timedelta(minutes=15)

PER_VISITOR = Limit("wrong passwords of one visitor", 10, QUARTER_HOUR)
PER_ACCOUNT = Limit("wrong passwords for one account", 30, QUARTER_HOUR)
PER_ADDRESS = Limit("wrong passwords from one address", 100, QUARTER_HOUR)

COOKIE = "known-browser"
REMEMBERED_FOR = timedelta(days=365)


def password_limits(request: HttpRequest, email: str) -> list[Limit]:
    """They are the same whether or not there is such an account."""
    email = User.objects.normalize_email(email)
    if browser := request.get_signed_cookie(COOKIE, "", salt=email, max_age=REMEMBERED_FOR):
        return [PER_VISITOR.of(email, browser)]
    address = client_address(request)
    return [PER_VISITOR.of(email, address), PER_ACCOUNT.of(email), PER_ADDRESS.of(address)]


def remember_browser(response: HttpResponse, user: User) -> None:
    response.set_signed_cookie(
        COOKIE,
        secrets.token_hex(16),
        salt=user.email,
        max_age=REMEMBERED_FOR,
        secure=settings.SESSION_COOKIE_SECURE,
        httponly=True,
        samesite="Lax",
    )
