"""The desk at which returned envelopes are checked off, and their opening."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.party.members.search import matching
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper import status
from listbuilder.vote.paper.forms import CheckOffForm, OpeningForm
from listbuilder.vote.paper.services import envelopes
from listbuilder.vote.paper.views.access import number_in, paper_view

SHOWN = 10


@form_page
@paper_view(OFFICER, CLERK)
def desk(request: HttpRequest, election: Election) -> HttpResponse:
    """An exact member number is checked off at once. Anything else is offered to be confirmed."""
    form = CheckOffForm(posted(request))
    roll, returned = RollEntry.objects.of(election), status.returned(election)
    matches: list[RollEntry] = []
    if form.is_valid():
        typed = form.cleaned_data["member"]
        if entry := roll.filter(number=typed).first():
            return _check_off(request, entry)
        padded = [typed.lstrip("0").zfill(width) for width in range(1, 21)]
        found = roll.filter(number__in=padded) or roll.filter(matching(typed)).order_by("search")
        matches = list(found[: SHOWN + 1])
        if not matches:
            form.add_error("member", _("Nobody on the roll has this number or name."))
        elif len(matches) == 1:  # Among several, Enter must not check off whoever comes first.
            form.fields["member"].widget.attrs["autofocus"] = False
    envelope = returned.select_related("entry", "checked_by")
    context = {
        "election": election,
        "form": form,
        "matches": matches[:SHOWN],
        "more": len(matches) > SHOWN,
        "again": envelope.filter(entry=number_in(request.GET.get("again"))).first(),
        "latest": envelope.order_by("-pk")[:SHOWN],
        "returned": returned.count(),
        "is_open": election.state in Election.SEALED and not status.pile_of(election),
    }
    return render(request, "vote/paper/desk.html", context)


@require_POST
@paper_view(OFFICER, CLERK)
def envelope(request: HttpRequest, election: Election, entry_id: int) -> HttpResponse:
    entry = get_object_or_404(RollEntry.objects.of(election), pk=entry_id)
    actor, seen = signed_in(request), number_in(request.POST.get("seen"))
    if "undo" in request.POST:
        envelopes.undo_check_off(entry=entry, actor=actor, seen=seen)
        message = _("Took back an envelope from %(name)s (%(number)s).")
    elif "further" in request.POST:
        envelopes.record_further(entry=entry, actor=actor, seen=seen)
        message = _("Recorded a further envelope from %(name)s (%(number)s). Keep it apart, shut.")
    else:
        return _check_off(request, entry)
    messages.success(request, message % {"name": entry.name, "number": entry.number})
    return redirect("paper:desk", election.pk)


def _check_off(request: HttpRequest, entry: RollEntry) -> HttpResponse:
    desk = reverse("paper:desk", args=[entry.election_id])
    if not envelopes.check_off(entry=entry, actor=signed_in(request)):
        return redirect(f"{desk}?again={entry.pk}")
    message = _("Checked off %(name)s (%(number)s).")
    messages.success(request, message % {"name": entry.name, "number": entry.number})
    return redirect(desk)


@require_safe
@paper_view(OFFICER, AUDITOR)
def set_aside(request: HttpRequest, election: Election) -> HttpResponse:
    election.require(Election.State.CLOSED, Election.State.FROZEN)
    return _opening_page(request, election, OpeningForm())


@require_POST
@paper_view(OFFICER)
def open_envelopes(request: HttpRequest, election: Election) -> HttpResponse:
    election.require(Election.State.CLOSED)
    form = OpeningForm(request.POST)
    if form.is_valid():
        with refusal_shown_on(form):
            officer = signed_in(request)
            envelopes.open_envelopes(election=election, officer=officer, **form.cleaned_data)
            message = _(
                "Open the envelopes now. Take out the inner ones, put the outer ones away, "
                "and mix. Only then take out the papers."
            )
            messages.success(request, message)
            return redirect("paper:overview", election.pk)
    return _opening_page(request, election, form)


def _opening_page(request: HttpRequest, election: Election, form: OpeningForm) -> HttpResponse:
    context = {
        "election": election,
        "form": form,
        "aside": status.to_set_aside(election),
        "pile": status.pile_of(election),
    }
    return render(request, "vote/paper/opening.html", context)
