"""The pages behind a personal link."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.full_stops import fill
from listbuilder.core.mail.letters import public_url
from listbuilder.office.nominations import selectors
from listbuilder.office.nominations.forms.members import LowerPlaceForm, StandForm, VersionForm
from listbuilder.office.nominations.models import Call, Participant
from listbuilder.office.nominations.places import place_of
from listbuilder.office.nominations.services import answering, standing
from listbuilder.office.nominations.services.calling import require_open
from listbuilder.office.nominations.views.entering import participant_view
from listbuilder.outcome.results.models import published_version


@require_safe
@participant_view
def mine(request: HttpRequest, participant: Participant) -> HttpResponse:
    election, candidate = participant.election, participant.candidate
    call, nomination = selectors.open_call(election), selectors.nomination_of(participant)
    published = published_version(election)
    context: dict[str, Any] = {
        "call": Call.of(election),
        "is_open": call is not None,
        "on_roll": selectors.entry_of(participant) is not None,
        "candidate": candidate,
        "nomination": nomination,
        "words": selectors.latest_words(participant) if call or not candidate else candidate,
        "seconders": selectors.valid_seconds(election)
        .filter(nomination__participant=participant)
        .select_related("seconder"),
        "seconded": participant.seconds.select_related("nomination"),
        "share_url": public_url("nominations:mine", election.pk),
        "can_withdraw": answering.can_withdraw(participant),
        "wish_stands": answering.wish_stands(participant),
        "published": published,
        "place": place_of(candidate.name, published) if candidate and published else None,
    }
    if call:
        others = selectors.seeking_seconders(call).exclude(participant=participant)
        given = participant.seconds.values("nomination")
        context["seeking"] = others.exclude(pk__in=given).order_by("name")
    return _page(request, participant, "mine", context)


@form_page
@participant_view
def stand(request: HttpRequest, participant: Participant) -> HttpResponse:
    election, words = participant.election, selectors.latest_words(participant)
    if request.method == "POST":
        form = StandForm(request.POST, request.FILES, election=election)
    else:
        require_open(election)
        initial: dict[str, Any] = {"name": participant.name}
        if words:
            tags = [tag.pk for tag in words.tags.all()]
            initial = {"name": words.name, "statement": words.statement, "tags": tags}
        form = StandForm(initial=initial, election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            changed = standing.stand(
                participant=participant,
                name=form.cleaned_data["name"],
                statement=form.cleaned_data["statement"],
                tag_ids=form.cleaned_data["tags"],
                portrait=form.cleaned_data["photo"],
                remove_photo=form.cleaned_data["remove_photo"],
            )
            said = _("Your nomination is saved.") if changed else _("Nothing was changed.")
            return _done(request, participant, said)
    return _page(request, participant, "stand", {"form": form, "words": words})


@form_page
@participant_view
def second(request: HttpRequest, participant: Participant, nomination_id: UUID) -> HttpResponse:
    nominations = selectors.nominations_of(participant.election)
    nomination = get_object_or_404(nominations, pk=nomination_id)
    if request.method == "POST":
        standing.second(participant=participant, nomination=nomination)
        said = fill(_("You have seconded %(name)s."), {"name": nomination})
        return _done(request, participant, said)
    seeking = selectors.seeking_seconders(require_open(participant.election))
    if not seeking.exclude(participant=participant).filter(pk=nomination_id).exists():
        return redirect("nominations:mine", participant.election_id)
    return _page(request, participant, "second", {"nomination": nomination})


@form_page
@participant_view
def withdraw(request: HttpRequest, participant: Participant) -> HttpResponse:
    if not answering.can_withdraw(participant):
        return redirect("nominations:mine", participant.election_id)
    if request.method == "POST":
        answering.withdraw(participant=participant)
        return _done(request, participant, _("Your withdrawal is recorded."))
    is_open = selectors.open_call(participant.election) is not None
    return _page(request, participant, "withdraw", {"is_open": is_open})


@require_POST
@participant_view
def accept(request: HttpRequest, participant: Participant) -> HttpResponse:
    form = VersionForm(request.POST)
    if not form.is_valid():
        return redirect("nominations:mine", participant.election_id)
    answering.accept_place(participant=participant, **form.cleaned_data)
    return _done(request, participant, _("Thank you. The officers can see your answer."))


@form_page
@participant_view
def lower(request: HttpRequest, participant: Participant) -> HttpResponse:
    published, candidate = published_version(participant.election), participant.candidate
    if not (published and candidate and (place := place_of(candidate.name, published)).lower):
        raise Refusal(_("There is no lower place to ask for."))
    form = LowerPlaceForm(posted(request), places=place.lower, initial={"number": published.number})
    if form.is_valid():
        with refusal_shown_on(form):
            answering.ask_for_place(participant=participant, **form.cleaned_data)
            return _done(request, participant, _("Your request is recorded."))
    return _page(request, participant, "lower", {"form": form, "place": place})


def _page(
    request: HttpRequest, participant: Participant, name: str, context: dict[str, Any]
) -> HttpResponse:
    shared = {"participant": participant, "election": participant.election}
    return render(request, f"office/nominations/{name}.html", shared | context)


def _done(request: HttpRequest, participant: Participant, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("nominations:mine", participant.election_id)
