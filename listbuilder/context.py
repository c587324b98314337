from django.conf import settings
from django.http import HttpRequest
from django.utils.functional import SimpleLazyObject

from listbuilder.members.models import Party


def installation(request: HttpRequest) -> dict[str, object]:
    """What every page may show. The party is fetched only if the page asks for it."""
    return {"party_name": SimpleLazyObject(lambda: Party.current().name), "demo": settings.DEMO}
