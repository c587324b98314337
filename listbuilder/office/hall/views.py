"""The hall's pages: the desk, the projector's screen, and the officer's controls."""

from collections.abc import Sequence
from datetime import timedelta
from functools import partial
from math import ceil
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.languages.middleware import switched_to, use
from listbuilder.office.hall import selectors, services
from listbuilder.office.hall.forms import HallVoteForm, MinutesForm, RevealForm, SeenForm, SlipForm
from listbuilder.office.hall.models import Screen
from listbuilder.office.officers.services import extend_voting, steps_of
from listbuilder.outcome.results.models import current_version
from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.models import Register
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import AdditionForm
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.drawing import can_choose, roll_problem
from listbuilder.vote.voting.status import box_of, share_handed_in, why_new_key

MOST_FOUND = 10

hall_view = partial(election_view, in_hall=True)


@form_page
@administrator_required
@once
def create(request: HttpRequest) -> HttpResponse:
    register = Register.current()
    if register is None:
        return render(request, "office/hall/create.html")
    form = HallVoteForm(posted(request), register=register)
    if form.is_valid():
        with refusal_shown_on(form):
            election = services.create_hall_vote(
                creator=signed_in(request),
                selection=form.selection(),
                **{name: form.cleaned_data[name] for name in form.base_fields},
            )
            return redirect("hall:home", election.pk)
    return render(request, "office/hall/create.html", {"form": form})


@require_safe
@hall_view(OFFICER, CLERK)
def desk(request: HttpRequest, election: Election) -> HttpResponse:
    query = _query(request)
    found, sure = selectors.find_delegates(election, query, MOST_FOUND + 1)
    context = {"query": query, "found": found[:MOST_FOUND], "more": len(found) > MOST_FOUND}
    if request.headers.get("HX-Request"):
        return render(request, "office/hall/parts/found.html", context)
    context["sure"] = sure
    return render(request, "office/hall/desk.html", context | _desk_context(election))


@require_POST
@hall_view(OFFICER, CLERK)
def check_in(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RollEntry.objects.of(election), pk=entry_id)
    try:
        slip = services.check_in(election=election, entry_id=entry.pk, actor=signed_in(request))
    except Refusal as refusal:
        messages.error(request, str(refusal))
        address = reverse("hall:desk", args=[election.pk])
        return redirect(f"{address}?{urlencode({'q': entry.number})}")
    return _slips(request, election, [slip])


@form_page
@hall_view(OFFICER)
def add(request: HttpRequest, election: Election) -> HttpResponse:
    query = _query(request)
    typed = "number" if any(map(str.isdigit, query)) else "name"
    form = AdditionForm(posted(request), initial={typed: query})
    if form.is_valid():
        with form.asking():
            slip = services.add_and_check_in(
                election=election, officer=signed_in(request), **form.cleaned_data
            )
            return _slips(request, election, [slip])
    return render(request, "office/hall/add.html", {"form": form})


@form_page
@hall_view(OFFICER, CLERK)
def delegate(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RollEntry.objects.of(election), pk=entry_id)
    slips = entry.slips.count()
    form = SlipForm(posted(request), initial={"seen": slips})
    if form.is_valid():
        actor, reason = signed_in(request), form.cleaned_data["reason"]
        with refusal_shown_on(form):
            if "undo" in request.POST:
                services.undo_check_in(
                    election=election, entry_id=entry.pk, reason=reason, actor=actor
                )
                messages.success(request, _("The check-in is undone, and the slip has ended."))
                return redirect("hall:desk", election.pk)
            slip = services.replace_slip(
                election=election, entry_id=entry.pk, actor=actor, **form.cleaned_data
            )
            return _slips(request, election, [slip])
    context = {"entry": entry, "slips": slips, "form": form}
    return render(request, "office/hall/delegate.html", context)


@require_POST
@hall_view(OFFICER, CLERK)
def awaited_slips(request: HttpRequest, election: Election) -> HttpResponse:
    form = SeenForm(request.POST)
    seen = form.cleaned_data["seen"] if form.is_valid() else 0
    slips = services.make_awaited_slips(election=election, seen=seen, actor=signed_in(request))
    return _slips(request, election, slips)


def _query(request: HttpRequest) -> str:
    return " ".join(request.GET.get("q", "").replace("\0", "")[:200].split())


def _slips(
    request: HttpRequest, election: Election, slips: Sequence[services.NewSlip]
) -> HttpResponse:
    """A slip is stored nowhere, so it is the answer to its POST, with the desk's search box."""
    return render(request, "office/hall/desk.html", {"slips": slips, **_desk_context(election)})


def _desk_context(election: Election) -> dict[str, object]:
    awaited = selectors.awaiting_slips(election).count()
    return {
        "election": election,
        "is_open": selectors.desk_is_open(election),
        "roll_problem": roll_problem(election),
        "will_freeze": can_choose(election),
        "attendance": selectors.attendance(election),
        "awaited": awaited,
        "batch": min(awaited, services.SLIPS_AT_ONCE),
    }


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
        "attendance": selectors.attendance(election),
        "voting": election.accepts_ballots(now),
        "reveal": selectors.reveal_on(state, election),
    }
    if election.closes_at:
        minutes, seconds = divmod(ceil((election.closes_at - now).total_seconds()), 60)
        context |= {"minutes": minutes, "seconds": seconds}
    if request.headers.get("HX-Request"):
        return render(request, "office/hall/parts/stage.html", context)
    return render(request, "office/hall/screen.html", context)


@form_page
@hall_view(OFFICER)
@once
def home(request: HttpRequest, election: Election) -> HttpResponse:
    # A new deadline opens a closed vote again, which a page that says “open” must not do.
    reviewed = Reviewed(
        request,
        lambda: {
            _("whether voting is open"): election.state,
            _("the deadline"): election.closes_at,
        },
    )
    form = MinutesForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            extend_voting(
                election=election,
                officer=signed_in(request),
                closes_at=timezone.now() + timedelta(minutes=form.cleaned_data["minutes"]),
                reason=_("A time limit for the hall."),
            )
            return redirect("hall:home", election.pk)
    state = Screen.of(election)
    context = {
        "form": form,
        "reviewed": reviewed,
        "extensible": not share_handed_in(election),
        "attendance": selectors.attendance(election),
        "desk_is_open": selectors.desk_is_open(election),
        "screen": state,
        "screen_address": settings.PUBLIC_URL + state.get_absolute_url(),
        "reveal": selectors.reveal_on(state, election),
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
            services.reveal(election=election, officer=signed_in(request), **form.cleaned_data)
        except Refusal as refusal:
            messages.error(request, str(refusal))
    return redirect("hall:home", election.pk)


@require_POST
@hall_view(OFFICER)
def renew_link(request: HttpRequest, election: Election) -> HttpResponse:
    services.renew_link(election=election, officer=signed_in(request))
    messages.success(request, _("The screen has a new address. Open it again on the projector."))
    return redirect("hall:home", election.pk)


@require_safe
@election_view(OFFICER, AUDITOR)
def confirmation(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    """The ballot paper on which an advisory list is confirmed, whole or place by place."""
    counted = election.versions.exclude(counted_at=None)
    version = get_object_or_404(counted, number=number, election__advisory=True)
    context = {
        "version": version,
        "listed": selectors.public_list(version),
        "replaced": version != current_version(election),
        "by_place": request.GET.get("by") == "place",
    }
    return render(request, "office/hall/confirmation.html", context)
