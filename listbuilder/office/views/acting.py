"""What the officers' views have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.http import Http404, HttpRequest, QueryDict
from django.views.decorators.http import require_http_methods

from listbuilder.elections.models import Election
from listbuilder.errors import Refusal

form_page = require_http_methods(["GET", "HEAD", "POST"])


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusal_shown_on(form: forms.Form) -> Iterator[None]:
    """A service's refusal becomes the form's error, so that the input is kept."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(None, str(refusal))


def require_vote(election: Election, *states: Election.State) -> None:
    """An uploaded election has none of a vote's pages."""
    if election.source != Election.Source.VOTE:
        raise Http404
    if states:
        election.require(*states)
