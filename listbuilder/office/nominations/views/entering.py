"""Getting a personal link, following it, and leaving again."""

from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.digests import secret_digest
from listbuilder.core.form_pages import form_page, posted
from listbuilder.core.mail.selectors import can_send_mail
from listbuilder.office.nominations import links
from listbuilder.office.nominations.selectors import open_call
from listbuilder.office.nominations.services.linking import request_links
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import FreshLinkForm

View = Callable[..., HttpResponse]


def participant_view(view: View) -> View:
    """Turn a route's `election_id` into the `participant` whose link this browser followed."""

    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, election_id: UUID, **kwargs: Any) -> HttpResponse:
        participant = links.visitor(request, election_id)
        if participant is None:
            if request.method == "POST":
                lapsed = _("Nothing was saved. Open the link in your mail again, then try again.")
                messages.warning(request, lapsed)
            return redirect("nominations:ask_in", election_id)
        # People who share an address share a browser too, and may have a tab each.
        if request.method == "POST" and request.POST.get("as") != str(participant.pk):
            other = _("Nothing was saved, because another person’s link was opened in between.")
            messages.warning(request, other)
            return redirect("nominations:mine", election_id)
        return view(request, participant, **kwargs)

    return guarded


@never_cache
@require_safe
def link(request: HttpRequest, token: str) -> HttpResponse:
    participant = links.holder_of(secret_digest(token))
    if participant is None:
        return render(request, "office/nominations/link_gone.html", status=404)
    response = redirect("nominations:mine", participant.election_id)
    links.remember(response, participant.election_id, token)
    return response


@never_cache
@form_page
def ask(request: HttpRequest, election_id: UUID | None = None) -> HttpResponse:
    """Who belongs to a party is nobody else's business, so every address gets the same answer."""
    election = Election.objects.filter(pk=election_id).first() if election_id else None
    form = FreshLinkForm(posted(request))
    if form.is_valid() and can_send_mail():
        request_links(email=form.cleaned_data["email"], election=election)
        return redirect(f"{request.path}?asked")
    call = open_call(election) if election else None
    context = {
        "form": form,
        "call": call,
        "election": election if call else None,
        "can_send": can_send_mail(),
        "asked": "asked" in request.GET,
    }
    return render(request, "office/nominations/ask.html", context)


@require_POST
def leave(request: HttpRequest, election_id: UUID) -> HttpResponse:
    messages.success(request, _("Your page is closed. The link in your mail opens it again."))
    response = redirect("nominations:ask_in", election_id)
    links.forget(response, election_id)
    return response
