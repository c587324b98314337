"""A slip is the answer to its POST and is stored nowhere. It comes with the desk's search box."""

from collections.abc import Sequence

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.office.hall import selectors
from listbuilder.office.hall.forms import SeenForm, SlipForm
from listbuilder.office.hall.services import desk as services
from listbuilder.office.hall.views.access import hall_view
from listbuilder.setup.elections.access import CLERK, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.forms import AdditionForm
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.drawing import can_choose, roll_problem

MOST_FOUND = 10


@require_safe
@hall_view(OFFICER, CLERK)
def desk(request: HttpRequest, election: Election) -> HttpResponse:
    query = _query(request)
    found, sure = selectors.find_delegates(election, query, MOST_FOUND + 1)
    context = {
        "election": election,
        "query": query,
        "found": found[:MOST_FOUND],
        "more": len(found) > MOST_FOUND,
    }
    if request.headers.get("HX-Request"):
        return render(request, "office/hall/parts/found.html", context)
    context["sure"] = sure
    return render(request, "office/hall/desk.html", context | _state(election))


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
    return render(request, "office/hall/add.html", {"election": election, "form": form})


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
    context = {"election": election, "entry": entry, "slips": slips, "form": form}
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
    return render(
        request, "office/hall/desk.html", {"election": election, "slips": slips, **_state(election)}
    )


def _state(election: Election) -> dict[str, object]:
    awaited = selectors.awaiting_slips(election).count()
    return {
        "is_open": selectors.desk_is_open(election),
        "roll_problem": roll_problem(election),
        "will_freeze": can_choose(election),
        "attendance": selectors.attendance(election),
        "awaited": awaited,
        "batch": min(awaited, services.SLIPS_AT_ONCE),
    }
