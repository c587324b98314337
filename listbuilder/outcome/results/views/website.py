"""The latest published list for the party's own website: as data, and as a page to frame.

Both are the same for every visitor. Only `?language=` in the address changes their language.
"""

from typing import Any
from uuid import UUID

from csp.decorators import csp_replace
from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string
from django.utils import translation
from django.views.decorators.cache import cache_control
from django.views.decorators.clickjacking import xframe_options_exempt
from django.views.decorators.http import require_safe

from listbuilder.core.languages.middleware import switched_to
from listbuilder.core.middleware import cookieless
from listbuilder.outcome.results.explanations import entries
from listbuilder.outcome.results.exports import feed_of
from listbuilder.outcome.results.models import published_elections, published_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.party.branding.models import current_look
from listbuilder.setup.elections.models import Election


def feed_response(data: dict[str, Any] | None) -> JsonResponse:
    """Another site's script may read it, and can tell “not yet” from a fault of the network."""
    return JsonResponse(
        {"error": "No list is published at this address."} if data is None else data,
        status=404 if data is None else 200,
        headers={
            "Access-Control-Allow-Origin": "*",
            "Content-Language": translation.get_language(),
        },
        json_dumps_params={"ensure_ascii": False, "indent": 2},
    )


@require_safe
@cookieless
@cache_control(no_cache=True)
def feed(request: HttpRequest, election_id: UUID) -> HttpResponse:
    election = Election.objects.filter(pk=election_id).first()
    with translation.override(switched_to(request) or settings.LANGUAGE_CODE):
        return feed_response(feed_of(election) if election else None)


@require_safe
@cookieless
@cache_control(no_cache=True)
@xframe_options_exempt
@csp_replace({"frame-ancestors": None})  # type: ignore[untyped-decorator]
def embed(request: HttpRequest, election_id: UUID) -> HttpResponse:
    """It has no form and no script, so a page around it can make a visitor do nothing."""
    election = published_elections().filter(pk=election_id).first()
    version = published_version(election) if election else None
    language = switched_to(request) or (election.language if election else settings.LANGUAGE_CODE)
    with translation.override(language):
        context = {
            "election": election,
            "version": version,
            "listed": [each for each in entries(Reader(version)) if each.final] if version else [],
            "party_look": current_look(),
        }
        page = render_to_string("outcome/results/embed.html", context)
    return HttpResponse(
        page, status=200 if version else 404, headers={"Content-Language": language}
    )
