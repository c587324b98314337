from fnmatch import fnmatchcase
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase
from django.middleware.locale import LocaleMiddleware
from django.utils import translation
from django.utils.cache import patch_vary_headers

PARAMETER = "language"
A_YEAR = 365 * 24 * 60 * 60


class Language(LocaleMiddleware):
    """`?language=de` wins and is kept in a cookie; without either, the browser's list decides.

    An officer's page is English whatever was asked for, so that none is a mixture.
    """

    def process_request(self, request: HttpRequest) -> None:
        use(request, switched_to(request) or translation.get_language_from_request(request))

    def process_view(self, request: HttpRequest, *view: Any) -> None:
        if not is_translated(request):
            use(request, settings.LANGUAGE_CODE)

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if language := switched_to(request):
            response.set_cookie(
                settings.LANGUAGE_COOKIE_NAME,
                language,
                max_age=A_YEAR,
                secure=request.is_secure(),
                httponly=True,
                samesite="Lax",
            )
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        response.headers.setdefault("Content-Language", request.LANGUAGE_CODE)
        # The thread serves others next, and some are answered before they get here.
        translation.deactivate()
        return response


def is_translated(request: HttpRequest) -> bool:
    route = request.resolver_match
    if route is None:  # An address that leads nowhere may be a member's mistyped link.
        return True
    if route.view_name in ("home", "selections:overview") and request.user.is_authenticated:
        return False  # These are then an officer's pages.
    return is_translated_route(route.view_name)


def is_translated_route(name: str) -> bool:
    return any(fnmatchcase(name, pattern) for pattern in settings.TRANSLATED_ROUTES)


def switched_to(request: HttpRequest) -> str:
    # Not `request.GET`, which raises on an oversized query, and would again for the error page.
    pairs = request.META.get("QUERY_STRING", "").split("&")
    return next((code for code, _name in settings.LANGUAGES if f"{PARAMETER}={code}" in pairs), "")


def use(request: HttpRequest, language: str) -> None:
    translation.activate(language)
    request.LANGUAGE_CODE = language
