"""The pages behind a personal link.

Nominees pass their page's address round to find seconders, so a link gives the browser a cookie and
leads to an address without the secret. Following it stores nothing, so a mail scanner does no harm.
"""

from datetime import timedelta
from functools import wraps
from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.digests import secret_digest
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import (
    Reviewed,
    View,
    form_page,
    posted,
    private_cookie,
    refusal_shown_on,
)
from listbuilder.core.full_stops import fill
from listbuilder.core.languages.bilingual import second_text
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.services import can_send_mail
from listbuilder.office.nominations import selectors
from listbuilder.office.nominations.forms import (
    LowerPlaceForm,
    StandForm,
    StatementForm,
    VersionForm,
)
from listbuilder.office.nominations.models import Call, Nomination, Participant
from listbuilder.office.nominations.services import answering, nominating
from listbuilder.office.nominations.services.linking import (
    request_links,
    same_member_in,
)
from listbuilder.office.nominations.services.telling import told_early
from listbuilder.outcome.results.models import published_version
from listbuilder.outcome.results.reader import Reader
from listbuilder.outcome.results.summary import summary_context
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.booklet_links import booklet_link, close_booklet
from listbuilder.setup.rolls.forms import FreshLinkForm

COOKIE = "participant"
LIFETIME = timedelta(hours=12)


def _holder(request: HttpRequest, cookie: str) -> Participant | None:
    digest = request.get_signed_cookie(cookie, default="", max_age=LIFETIME)
    return selectors.holder_of(digest) if digest else None


def _selection_cookie(election: Election) -> str:
    """A member's link is for all the lists of a selection, so they share one cookie."""
    return f"{COOKIE}-{election.selection_id}"


def _visitor(request: HttpRequest, election_id: UUID) -> Participant | None:
    participant = _holder(request, COOKIE)
    if participant and participant.election_id == election_id:
        return participant
    election = Election.objects.filter(pk=election_id).exclude(selection=None).first()
    if election and (member := _holder(request, _selection_cookie(election))):
        return same_member_in(election, member)
    return None


def participant_view(view: View) -> View:
    """Turn a route's `election_id` into the `participant` whose link this browser followed."""

    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, election_id: UUID, **kwargs: Any) -> HttpResponseBase:
        participant = _visitor(request, election_id)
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
    participant = selectors.holder_of(secret_digest(token))
    if participant is None:
        return render(request, "office/nominations/link_gone.html", status=404)
    response = redirect("nominations:mine", participant.election_id)
    name, path = COOKIE, response["Location"]
    if participant.number and participant.election.is_joint:
        response.delete_cookie(name, path=path, samesite="Lax")
        name, path = _selection_cookie(participant.election), reverse("nominations:ask")
    response.set_signed_cookie(name, secret_digest(token), path=path, **private_cookie())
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
    call = selectors.open_call(election) if election else None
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
    path = reverse("nominations:mine", args=[election_id])
    response.delete_cookie(COOKIE, path=path, samesite="Lax")
    if election := Election.objects.filter(pk=election_id).exclude(selection=None).first():
        everywhere = reverse("nominations:ask")
        response.delete_cookie(_selection_cookie(election), path=everywhere, samesite="Lax")
    close_booklet(response, election_id)
    return response


@require_safe
@participant_view
def mine(request: HttpRequest, participant: Participant) -> HttpResponse:
    election, candidate = participant.election, participant.candidate
    call, nomination = selectors.open_call(election), selectors.nomination_of(participant)
    published, entry = published_version(election), selectors.entry_of(participant)
    context: dict[str, Any] = {
        "call": Call.of(election),
        "is_open": call is not None,
        "on_roll": entry is not None,
        "booklet_url": booklet_link(entry) if entry and election.candidates.exists() else "",
        "writes_own_statement": selectors.writes_own_statement(participant),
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
        "set_aside": answering.wish_is_set_aside(participant),
        "published": published,
        "other_lists": selectors.other_lists(participant),
        "place": selectors.place_of(participant, published) if candidate and published else None,
    }
    if candidate and (early := told_early(election)):
        context |= {"early": early, "early_place": selectors.place_of(participant, early)}
    told = context.get("early") or published
    if told and (place := context.get("early_place") or context["place"]):
        # Whoever has a place asks about those above it, and whoever has none about them all.
        above = max(1, place.final - 1) if place.final else len(told.result.listed)
        context |= summary_context(Reader(told), request.GET.get("top", ""), above)
    if call:
        if nomination and nomination.state == Nomination.State.WAITING:
            context["name_is_taken"] = selectors.name_is_taken(nomination.name, participant)
        others = selectors.seeking_seconders(call).exclude(participant=participant)
        given = participant.seconds.values("nomination")
        context["seeking"] = others.exclude(pk__in=given).order_by("name")
    return _page(request, participant, "mine", context)


@form_page
@participant_view
def stand(request: HttpRequest, participant: Participant) -> HttpResponse:
    if request.method != "POST":
        nominating.require_open(participant.election)
    reviewed = Reviewed(request, lambda: StandForm.stored_values(participant))
    form = StandForm(posted(request), request.FILES or None, participant=participant)
    if form.is_valid():
        further = form.further_lists()
        scope = participant.election.selection if further else None
        with refusal_shown_on(form), reviewed.unchanged(form, (scope or participant.election).lock):
            changed = nominating.stand(
                participant=participant,
                name=form.cleaned_data["name"],
                statement=form.cleaned_data["statement"],
                statement_second=second_text(form, "statement"),
                tag_ids=form.cleaned_data["tags"],
                portrait=form.cleaned_data["photo"],
                remove_photo=form.cleaned_data["remove_photo"],
                answers=form.answers(),
            )
            for election in further:
                nominating.stand_there_too(participant=participant, election=election)
            said = (
                _("Your nomination is saved.") if changed or further else _("Nothing was changed.")
            )
            return _done(request, participant, said)
    context = {"form": form, "reviewed": reviewed, "words": selectors.latest_words(participant)}
    return _page(request, participant, "stand", context)


@form_page
@participant_view
def statement(request: HttpRequest, participant: Participant) -> HttpResponse:
    candidate = participant.candidate
    if candidate is None or request.method != "POST":
        candidate = nominating.require_own_statement(participant)
    reviewed = Reviewed(request, lambda: StatementForm.stored_values(candidate))
    form = StatementForm(posted(request), request.FILES or None, candidate=candidate)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, participant.election.lock):
            nominating.write_statement(
                participant=participant,
                statement=form.cleaned_data["statement"],
                statement_second=second_text(form, "statement"),
                portrait=form.cleaned_data["photo"],
                remove_photo=form.cleaned_data["remove_photo"],
                answers=form.answers(),
            )
            return _done(request, participant, _("Your statement is saved."))
    context = {"form": form, "reviewed": reviewed, "words": candidate}
    return _page(request, participant, "statement", context)


@form_page
@participant_view
def second(request: HttpRequest, participant: Participant, nomination_id: UUID) -> HttpResponse:
    nominations = selectors.nominations_of(participant.election)
    nomination = get_object_or_404(nominations, pk=nomination_id)
    if request.method == "POST":
        nominating.second(participant=participant, nomination=nomination)
        said = fill(_("You have seconded %(name)s."), {"name": nomination})
        return _done(request, participant, said)
    seeking = selectors.seeking_seconders(nominating.require_open(participant.election))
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
    if not (
        published and candidate and (place := selectors.place_of(participant, published)).lower
    ):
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
