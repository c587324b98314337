"""Guards every way of signing in: the second factor, and the limits on wrong passwords."""

import secrets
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

from listbuilder.core.form_pages import private_cookie
from listbuilder.core.throttle.limits import Limit, client_address
from listbuilder.party.accounts.models import SecondFactor
from listbuilder.party.members.models import User

PASSED, PASSED_AT = "second_factor", "second_factor_at"
RECENTLY = timedelta(minutes=10)

QUARTER_HOUR = timedelta(minutes=15)

PER_VISITOR = Limit("wrong passwords of one visitor", 10, QUARTER_HOUR)
PER_ACCOUNT = Limit("wrong passwords for one account", 30, QUARTER_HOUR)
PER_ADDRESS = Limit("wrong passwords from one address", 100, QUARTER_HOUR)

COOKIE = "known-browser"
REMEMBERED_FOR = timedelta(days=365)


class Backend(ModelBackend):
    def get_user(self, user_id: object) -> User | None:
        users = User.objects.select_related("second_factor")  # This saves each page a query.
        return users.filter(pk=str(user_id), is_active=True).first()


class Gate:
    """Middleware: after any `login`, `request.user` is anonymous until the second step is done."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        before = SimpleLazyObject(lambda: _admitted(request) or AnonymousUser())
        request.user = before  # type: ignore[assignment]
        response = self.get_response(request)
        user: object = request.user
        if user is not before and isinstance(user, User):  # The view has called `login`.
            _remember_browser(response, user)
            if "Location" in response and _needs_second_step(request, user):
                response["Location"] = second_step(user, then=response["Location"])
        return response


def first_step_user(request: HttpRequest) -> User | None:
    """Who signed in here, perhaps still without a code. Only for the second step's pages."""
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


def mark_passed(request: HttpRequest, factor: SecondFactor | None) -> None:
    request.session.cycle_key()
    request.session[PASSED] = factor and str(factor.pk)
    request.session[PASSED_AT] = time.time()


def passed_recently(request: HttpRequest) -> bool:
    age: float = time.time() - request.session.get(PASSED_AT, 0)
    return bool(request.session.get(PASSED)) and age < RECENTLY.total_seconds()


def _admitted(request: HttpRequest) -> User | None:
    user = first_step_user(request)
    return None if user is None or _needs_second_step(request, user) else user


def _needs_second_step(request: HttpRequest, user: User) -> bool:
    if factor := factor_of(user):
        return request.session.get(PASSED) != str(factor.pk)
    return bool(settings.REQUIRE_SECOND_FACTOR)


def password_limits(request: HttpRequest, email: str) -> list[Limit]:
    """They are the same whether or not there is such an account.

    A stranger could use up an account's limit on election night, and anybody in a hall that of its
    address. So a browser that has signed in to the account before has only a limit of its own.
    """
    email = User.objects.normalize_email(email)
    if browser := request.get_signed_cookie(COOKIE, "", salt=email, max_age=REMEMBERED_FOR):
        return [PER_VISITOR.of(email, browser)]
    address = client_address(request)
    return [PER_VISITOR.of(email, address), PER_ACCOUNT.of(email), PER_ADDRESS.of(address)]


def _remember_browser(response: HttpResponse, user: User) -> None:
    response.set_signed_cookie(
        COOKIE, secrets.token_hex(16), salt=user.email, max_age=REMEMBERED_FOR, **private_cookie()
    )
