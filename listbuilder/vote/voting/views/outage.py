"""What a voter sees while the database is away or the disk is full."""

import logging
from collections.abc import Callable
from functools import wraps
from uuid import UUID

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.template.loader import render_to_string

logger = logging.getLogger(__name__)

View = Callable[[HttpRequest, UUID], HttpResponse]

_KEPT = ("ranking", "entry", "value", "revision", "act")


def keeps_the_ranking(view: View) -> View:
    """Hands the form back as it came. A cast that was committed after all then gets its receipt."""

    @wraps(view)
    def guarded(request: HttpRequest, election_id: UUID) -> HttpResponse:
        try:
            return view(request, election_id)
        except (InterfaceError, OperationalError, OSError) as error:
            logger.error("A voter was asked to try again: %s", error)
        context = {
            "action": request.path,
            "carried": {name: request.POST[name] for name in _KEPT if name in request.POST},
            "csrf_token": get_token(request),
        }
        return HttpResponse(render_to_string("vote/voting/unavailable.html", context), status=503)

    return guarded
