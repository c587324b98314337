"""What every page with a form has in common, and the guards for forms that come twice or stale."""

import hashlib
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from functools import wraps
from typing import Any

from django import forms
from django.conf import settings
from django.db import transaction
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseRedirect, QueryDict
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.html import format_html
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from listbuilder.core.design.models import SentForm
from listbuilder.core.errors import Refusal

View = Callable[..., HttpResponseBase]

PLAIN_TEXT = "text/plain; charset=utf-8"
SENT_FORMS_KEPT = timedelta(days=1)

# Control characters, and those that turn the direction of all text that follows, such as U+202E.
_CONTROLS = re.compile("[\x01-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\u202a-\u202e\u2066-\u2069]")

form_page = require_http_methods(["GET", "HEAD", "POST"])


def without_controls(text: str) -> str:
    return _CONTROLS.sub("", text)


class PlainTextField(forms.CharField):
    """For a title, a name or any other text that other people will read."""

    def to_python(self, value: Any) -> str:
        return without_controls(super().to_python(value) or "").strip()


def set_choices(form: forms.BaseForm, name: str, choices: Iterable[tuple[Any, Any]]) -> None:
    field = form.fields[name]
    assert isinstance(field, forms.ChoiceField)
    field.choices = list(choices)


def posted(request: HttpRequest) -> QueryDict | None:
    return request.POST if request.method == "POST" else None


@contextmanager
def refusal_shown_on(form: forms.BaseForm) -> Iterator[None]:
    """A service's refusal becomes the form's error, so that the input is kept."""
    try:
        yield
    except Refusal as refusal:
        form.add_error(None, str(refusal))


def once(view: View) -> View:
    """Carry out a form that holds `{% once %}` once. Sent again, it leads where it led before.

    The view runs in one transaction, and must answer success with a redirect. A form that was
    changed in between is a new one, and a script that leaves the field out is never held back.
    """

    @wraps(view)
    def guarded(request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not (request.POST.get("once") and request.user.is_authenticated):
            return view(request, *args, **kwargs)
        files = [(file.name, file.size) for _name, sent in request.FILES.lists() for file in sent]
        digest = _digest(request.user.pk, request.path, sorted(request.POST.lists()), files)
        SentForm.objects.filter(sent_at__lt=timezone.now() - SENT_FORMS_KEPT).delete()
        with transaction.atomic():
            # Of two requests at once, the second waits here until the first has committed.
            sent, first = SentForm.objects.get_or_create(digest=digest)
            if not first:
                return HttpResponseRedirect(sent.location)
            response = view(request, *args, **kwargs)
            # A 307 has done nothing but hand the form on.
            if isinstance(response, HttpResponseRedirect) and response.status_code != 307:
                sent.location = response.url
                sent.save()
            else:
                sent.delete()
            return response

    return guarded


class Reviewed:
    """What a page showed, so that its form is refused if any of that has changed since.

    `read` gives the stored values. Each key is the name of one of the form's fields, or else a
    label for the user, such as “the roll”. Make this before reading what the page shows, and put
    `{{ reviewed }}` into the form. A script may leave that field out, unless it is `required`.
    """

    def __init__(
        self, request: HttpRequest, read: Callable[[], Mapping[str, object]], required: bool = False
    ) -> None:
        self.read = read
        if "reviewed" in request.POST or (required and request.method == "POST"):
            self.digests = request.POST.get("reviewed", "").split()
        else:
            self.digests = list(_digests(read()).values())
        self.sent = required or "reviewed" in request.POST

    def __str__(self) -> str:
        digests = " ".join(self.digests)
        return format_html('<input type="hidden" name="reviewed" value="{}">', digests)

    @contextmanager
    def unchanged(self, form: forms.BaseForm, lock: Callable[[], object]) -> Iterator[None]:
        """A transaction that calls `lock`, and then refuses if `read` gives other values.

        The refused form holds the other person's changes beside the user's, ready to send again.
        """
        with transaction.atomic():
            lock()
            stored = self.read() if self.sent else {}
            digests = _digests(stored)
            changed = {
                name: value
                for name, value in stored.items()
                if digests[name] not in self.digests
                and (
                    name not in form.fields or form.fields[name].has_changed(value, form[name].data)
                )
            }
            if changed:
                labels = [self._show(form, name, value) for name, value in changed.items()]
                self.digests = list(digests.values())
                raise Refusal(
                    _(
                        "Nothing was done, because this was changed after you opened the page: "
                        "%(changes)s. The page now shows how it stands. Check it again."
                    )
                    % {"changes": "; ".join(dict.fromkeys(labels))}
                )
            yield

    def _show(self, form: forms.BaseForm, name: str, stored: Any) -> str:
        """Put the stored value into its field, if it has one, and give its label."""
        if name not in form.fields:
            return name
        field, typed = form[name], form.cleaned_data.get(name)
        edited = _digests({name: typed})[name] not in self.digests
        if typed and edited and isinstance(field.field, forms.CharField):  # so that it is not lost
            form.add_error(name, _("You had written: “%(text)s”") % {"text": typed})
        data = QueryDict(mutable=True)
        data.update(form.data)
        data.setlist(name, stored if isinstance(stored, list) else [stored])
        form.data = data
        return f"“{field.label}”"


def _digests(values: Mapping[str, object]) -> dict[str, str]:
    return {name: _digest(name, value)[:16] for name, value in values.items()}


def _digest(*values: object) -> str:
    return hashlib.sha256(json.dumps(values, default=str).encode()).hexdigest()


def next_path(request: HttpRequest) -> str:
    """The path in `next`, of the form or the address, or home if it is not one of this site."""
    path = request.POST.get("next") or request.GET.get("next", "")
    is_ours = path.startswith("/") and url_has_allowed_host_and_scheme(path, allowed_hosts=None)
    return path if is_ours else "/"


def back(request: HttpRequest) -> HttpResponse:
    return redirect(next_path(request))


def attachment(name: str, content: str | bytes, content_type: str = PLAIN_TEXT) -> HttpResponse:
    """A file to download."""
    headers = {"Content-Disposition": content_disposition_header(True, name)}
    return HttpResponse(content, content_type, headers=headers)


def private_cookie() -> dict[str, Any]:
    """The options of a cookie that no script may read, and no other site's form may send."""
    return {"secure": settings.SESSION_COOKIE_SECURE, "httponly": True, "samesite": "Lax"}
