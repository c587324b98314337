from functools import cache

from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from listbuilder.party.branding.selectors import current_look


def installation(request: HttpRequest) -> dict[str, object]:
    """What every page may show. The party is fetched once, and only if the page asks for it."""
    look = cache(current_look)
    return {
        "party_look": SimpleLazyObject(look),
        "party_name": SimpleLazyObject(lambda: look().name),
        "provider_name": settings.OIDC_NAME,
    }
