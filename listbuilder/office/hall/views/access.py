from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase

from listbuilder.setup.elections.access import View, election_view
from listbuilder.setup.elections.models import Election, Role


def hall_view(*kinds: Role.Kind) -> Callable[[View], View]:
    """Like `election_view`, for pages that only a vote in a hall has."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, election: Election, **kwargs: Any) -> HttpResponseBase:
            if not election.in_hall:
                raise Http404
            return view(request, election, **kwargs)

        return election_view(*kinds)(guarded)

    return decorate
