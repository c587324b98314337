"""Who is signed in, and the pages and acts that are for administrators only."""

from functools import wraps
from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers

from listbuilder.core.form_pages import View
from listbuilder.party.members.models import User


def signed_in(request: HttpRequest) -> User:
    """The user of a request that a decorator has let through."""
    if not isinstance(request.user, User):
        raise PermissionDenied
    return request.user


def require_administrator(user: User) -> None:
    if not user.is_administrator:
        raise PermissionDenied


def administrator_required(view: View) -> View:
    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: Any) -> HttpResponseBase:
        if not request.user.is_authenticated:
            return redirect_to_login(request.get_full_path())
        require_administrator(request.user)
        response = view(request, **kwargs)
        add_never_cache_headers(response)
        return response

    return guarded
