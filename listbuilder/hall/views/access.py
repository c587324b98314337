from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase

from listbuilder.elections.access import OFFICER, View, election_view
from listbuilder.elections.models import Election


def hall_view(view: View) -> View:
    """For the officers of a vote in a hall. No other election has these pages."""

    @wraps(view)
    def guarded(request: HttpRequest, election: Election, **kwargs: Any) -> HttpResponseBase:
        if not election.in_hall:
            raise Http404
        return view(request, election, **kwargs)

    return election_view(OFFICER)(guarded)
