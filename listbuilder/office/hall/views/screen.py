"""The projector's page, and the page from which an officer runs the hall."""

from datetime import timedelta
from math import ceil
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.languages.middleware import switched_to, use
from listbuilder.office.hall.forms import MinutesForm, RevealForm
from listbuilder.office.hall.models import Screen
from listbuilder.office.hall.reveal import reveal_on
from listbuilder.office.hall.selectors import attendance, desk_is_open
from listbuilder.office.hall.services import revealing
from listbuilder.office.hall.views.access import hall_view
from listbuilder.office.officers.services import extend_voting, steps_of
from listbuilder.setup.elections.access import OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.status import box_of, why_new_key


@require_safe
@never_cache
def screen(request: HttpRequest, election_id: UUID, key: str) -> HttpResponse:
    """The same for every viewer: an officer who is signed in sees no more here than the hall."""
    election = get_object_or_404(Election, pk=election_id, in_hall=True)
    state = Screen.of(election)
    if not constant_time_compare(key, state.key):
        raise Http404
    # The screen is for the hall, whose language need not be that of the laptop.
    if election.language != settings.LANGUAGE_CODE:
        use(request, switched_to(request) or election.language)
    now = timezone.now()
    context: dict[str, object] = {
        "election": election,
        "attendance": attendance(election),
        "voting": election.accepts_ballots(now),
        "reveal": reveal_on(state, election),
    }
    if election.closes_at:
        minutes, seconds = divmod(ceil((election.closes_at - now).total_seconds()), 60)
        context |= {"minutes": minutes, "seconds": seconds}
    live = request.headers.get("HX-Request")
    return render(
        request, "office/hall/parts/stage.html" if live else "office/hall/screen.html", context
    )


@form_page
@hall_view(OFFICER)
def home(request: HttpRequest, election: Election) -> HttpResponse:
    form = MinutesForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            extend_voting(
                election=election,
                officer=signed_in(request),
                closes_at=timezone.now() + timedelta(minutes=form.cleaned_data["minutes"]),
                reason=_("A time limit for the hall."),
            )
            return redirect("hall:home", election.pk)
    state = Screen.of(election)
    context = {
        "election": election,
        "form": form,
        "attendance": attendance(election),
        "desk_is_open": desk_is_open(election),
        "screen": state,
        "screen_address": settings.PUBLIC_URL + state.get_absolute_url(),
        "reveal": reveal_on(state, election),
    }
    if election.state == Election.State.SETUP:
        context["blocked"] = [step for step in steps_of(election) if step.blockers]
        context["key_awaits_copy"] = _key_awaits_copy(election)
    return render(request, "office/hall/home.html", context)


def _key_awaits_copy(election: Election) -> bool:
    box = box_of(election)
    if box is None or not box.held_by_server or why_new_key(election, box):
        return False
    return box.shares.filter(collected=False).exists()


@require_POST
@hall_view(OFFICER)
def reveal(request: HttpRequest, election: Election) -> HttpResponse:
    form = RevealForm(request.POST)
    if form.is_valid():
        try:
            revealing.reveal(election=election, officer=signed_in(request), **form.cleaned_data)
        except Refusal as refusal:
            messages.error(request, str(refusal))
    return redirect("hall:home", election.pk)


@require_POST
@hall_view(OFFICER)
def renew_link(request: HttpRequest, election: Election) -> HttpResponse:
    revealing.renew_link(election=election, officer=signed_in(request))
    messages.success(request, _("The screen has a new address. Open it again on the projector."))
    return redirect("hall:home", election.pk)
