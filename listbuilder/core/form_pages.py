"""What every page with a form has in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from django import forms
from django.http import HttpRequest, QueryDict
from django.views.decorators.http import require_http_methods

from listbuilder.core.errors import Refusal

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
