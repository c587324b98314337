"""What the pages for paper have in common."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponseBase
from django.views.decorators.debug import sensitive_post_parameters

from listbuilder.core.form_pages import View
from listbuilder.setup.elections.access import election_view
from listbuilder.setup.elections.models import Election, Role


def paper_view(*kinds: Role.Kind) -> Callable[[View], View]:
    """Like `election_view`, for pages that only a vote with postal votes has."""

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: HttpRequest, election: Election, **kwargs: Any) -> HttpResponseBase:
            if not election.uses_paper:
                raise Http404
            return view(request, election, **kwargs)

        return sensitive_post_parameters()(election_view(*kinds)(guarded))

    return decorate


def number_in(text: str | None) -> int:
    """A number from a hidden field or a button. Our pages send nothing else."""
    if not (text and text.isascii() and text.isdigit() and len(text) < 10):
        return 0
    return int(text)
