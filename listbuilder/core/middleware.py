from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string

from counting.limits import MAX_FILE_BYTES
from listbuilder.core.errors import Refusal

FOR_FILES = "default-src 'none'; frame-ancestors 'none'; sandbox allow-downloads"


class Refusals:
    """Gives a page to an oversized request before it is read, and to a `Refusal` from a view."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        length = str(request.META.get("CONTENT_LENGTH", ""))
        if length.isdecimal() and int(length) > settings.MAX_REQUEST_BYTES:
            return too_large()
        return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, Refusal):
            return render(request, "errors/refused.html", {"refusal": error}, status=409)
        return None


def only_pages_run(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Whatever is not one of our pages may be a user's file, and a browser must run none of it."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if not response.get("Content-Type", "").startswith("text/html"):
            response["Content-Security-Policy"] = FOR_FILES
        return response

    return middleware


def cookieless(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    """For a view that other sites load, and whose answer depends on its address alone."""

    @wraps(view)
    def marked(*args: Any, **kwargs: Any) -> HttpResponse:
        response = view(*args, **kwargs)
        response.cookieless = True  # type: ignore[attr-defined]
        return response

    return marked


def drop_cookies(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Takes away what the middleware for sessions and languages adds to a `cookieless` answer."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if getattr(response, "cookieless", False):
            response.cookies.clear()
            del response["Vary"]
        return response

    return middleware


def too_large() -> HttpResponse:
    page = render_to_string("errors/too_large.html", {"megabytes": MAX_FILE_BYTES // 1024**2})
    return HttpResponse(page, status=413)


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Django's page for a form that fails the CSRF check."""
    return render(request, "errors/stale_form.html", status=403)
