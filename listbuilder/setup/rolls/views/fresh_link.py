from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache

from listbuilder.core.form_pages import form_page, posted
from listbuilder.core.mail.selectors import can_send_mail
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import FreshLinkForm
from listbuilder.setup.rolls.services.fresh_links import request_fresh_links


@never_cache
@form_page
def fresh_link(request: HttpRequest, election_id: UUID | None = None) -> HttpResponse:
    """Who belongs to a party is nobody else's business, so every address gets the same answer."""
    election = None
    if election_id:
        election = get_object_or_404(Election, pk=election_id, source=Election.Source.VOTE)
    closed = election is not None and not election.accepts_ballots(timezone.now())
    form = FreshLinkForm(posted(request))
    if form.is_valid() and can_send_mail() and not closed:
        request_fresh_links(
            email=form.cleaned_data["email"], election=election, language=request.LANGUAGE_CODE
        )
        return redirect(f"{request.path}?asked")
    context = {
        "form": form,
        "title": election.title if election and not closed else "",
        "closed": closed,
        "in_hall": election is not None and election.in_hall,
        "can_send": can_send_mail(),
        "asked": "asked" in request.GET,
    }
    return render(request, "setup/rolls/fresh_link.html", context)
