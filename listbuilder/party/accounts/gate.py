"""Where a sign-in becomes good. Whatever called `login`, no page sees the user before this does."""

import time
from collections.abc import Callable
from datetime import timedelta
from urllib.parse import urlencode

from django.conf import settings
from django.contrib.auth.backends import ModelBackend
from django.contrib.auth.middleware import get_user
from django.contrib.auth.models import AnonymousUser
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.functional import SimpleLazyObject

from listbuilder.party.accounts.guessing import remember_browser
from listbuilder.party.accounts.models import SecondFactor
from listbuilder.party.members.models import User

PASSED, PASSED_AT = "second_factor", "second_factor_at"
RECENTLY = timedelta(minutes=10)


class Backend(ModelBackend):
    def get_user(self, user_id: object) -> User | None:
        users = User.objects.select_related("second_factor")  # This saves each page a query.
        return users.filter(pk=str(user_id), is_active=True).first()


class Gate:
    """Middleware: `request.user` stays anonymous until the second factor has been given."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        before = SimpleLazyObject(lambda: _admitted(request) or AnonymousUser())
        request.user = before  # type: ignore[assignment]
        response = self.get_response(request)
        user: object = request.user
        if user is not before and isinstance(user, User):  # The view has called `login`.
            remember_browser(response, user)
            if "Location" in response and _is_held(request, user):
                response["Location"] = second_step(user, then=response["Location"])
        return response


def claimant(request: HttpRequest) -> User | None:
    """Who took the first step in this browser. Only the second step's pages may trust this."""
    user = get_user(request)
    if not isinstance(user, User) or not request.session.session_key:
        return None
    factor = factor_of(user)
    if request.session.get(PASSED) not in (None, factor and str(factor.pk)):
        request.session.flush()  # Its factor was replaced or removed: this may be the lost phone.
        return None
    return user


def factor_of(user: User) -> SecondFactor | None:
    return getattr(user, "second_factor", None)


def second_step(user: User, *, then: str) -> str:
    page = "accounts:code" if factor_of(user) else "accounts:set_up_second_factor"
    return f"{reverse(page)}?{urlencode({'next': then})}"


def let_pass(request: HttpRequest, factor: SecondFactor | None) -> None:
    request.session.cycle_key()
    request.session[PASSED] = factor and str(factor.pk)
    request.session[PASSED_AT] = time.time()


def passed_recently(request: HttpRequest) -> bool:
    age: float = time.time() - request.session.get(PASSED_AT, 0)
    return bool(request.session.get(PASSED)) and age < RECENTLY.total_seconds()


def _admitted(request: HttpRequest) -> User | None:
    user = claimant(request)
    return None if user is None or _is_held(request, user) else user


def _is_held(request: HttpRequest, user: User) -> bool:
    if factor := factor_of(user):
        return request.session.get(PASSED) != str(factor.pk)
    return bool(settings.REQUIRE_SECOND_FACTOR)
