"""The officers' pages for nominations, which auditors can read."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import (
    Reviewed,
    form_page,
    once,
    posted,
    refusal_shown_on,
)
from listbuilder.core.mail.letters import public_url
from listbuilder.core.mail.services import server_status
from listbuilder.office.nominations import selectors
from listbuilder.office.nominations.forms import (
    AddressesForm,
    CallForm,
    DecisionForm,
)
from listbuilder.office.nominations.models import Call
from listbuilder.office.nominations.services import nominating
from listbuilder.office.nominations.services.linking import (
    give_links,
)
from listbuilder.outcome.results.models import published_version
from listbuilder.outcome.results.services import listed
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.elections.access import (
    AUDITOR,
    OFFICER,
    election_view,
    require_role,
    require_vote,
    signed_in,
)
from listbuilder.setup.elections.forms import ReasonForm
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.services.addressees import recipients
from listbuilder.setup.rolls.services.drawing import roll_problem


@require_safe
@election_view(OFFICER, AUDITOR)
def nominations(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election)
    context = {
        "election": election,
        "call": Call.of(election),
        "nominations": selectors.nominations_of(election),
        "roll_problem": roll_problem(election),
        "recipients": recipients(election).count(),
        "mailed": nominating.calls_mailed(election),
        "share_url": public_url("nominations:mine", election.pk),
        "server": server_status(),
    }
    return render(request, "office/nominations/office/list.html", context)


@form_page
@election_view(OFFICER)
@once
def dates(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election, Election.State.SETUP)

    def new_form(data: QueryDict | None) -> CallForm:
        return CallForm(data, election=election, call=Call.of(election))

    reviewed = Reviewed(request, lambda: {field.name: field.initial for field in new_form(None)})
    form = new_form(posted(request))
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            nominating.set_call(election=election, officer=signed_in(request), **form.cleaned_data)
            return _back_to_list(request, election, _("The dates of nominations are saved."))
    context = {"election": election, "form": form, "reviewed": reviewed}
    return render(request, "office/nominations/office/dates.html", context)


@form_page
@election_view(OFFICER)
@once
def end(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election, Election.State.SETUP)
    form = ReasonForm(posted(request))
    if form.is_valid():
        nominating.end_call(election=election, officer=signed_in(request), **form.cleaned_data)
        return _back_to_list(request, election, _("Nominations have ended."))
    return render(
        request, "office/nominations/office/end.html", {"election": election, "form": form}
    )


@require_POST
@election_view(OFFICER)
def mail(request: HttpRequest, election: Election) -> HttpResponse:
    seen = request.POST.get("mailed", "")
    sent_before = int(seen) if seen.isdecimal() and len(seen) < 9 else 0
    nominating.mail_call(election=election, officer=signed_in(request), sent_before=sent_before)
    return _back_to_list(request, election, _("The members’ links are on their way."))


@form_page
@election_view(OFFICER, AUDITOR)
@once
def review(request: HttpRequest, election: Election, nomination_id: UUID) -> HttpResponse:
    nomination = get_object_or_404(selectors.nominations_of(election), pk=nomination_id)
    form = DecisionForm(posted(request), initial={"name": nomination.name})
    if form.is_bound:
        require_role(signed_in(request), election, OFFICER)
    if form.is_valid():
        data, officer = form.cleaned_data, signed_in(request)
        decide = {"nomination": nomination, "officer": officer, "revision": data["revision"]}
        with refusal_shown_on(form):
            if "approve" in request.POST:
                nominating.approve(**decide, name=data["name"])
                said = _("%(name)s is approved, and is told by mail.")
            else:
                nominating.refuse(**decide, reason=data["reason"])
                said = _("%(name)s is refused, and is told the reason by mail.")
            return _back_to_list(request, election, said % {"name": nomination})
        nomination = selectors.nominations_of(election).get(pk=nomination_id)
    call = Call.of(election)
    seconds = selectors.valid_seconds(election).filter(nomination=nomination)
    context = {
        "election": election,
        "nomination": nomination,
        "candidate": nomination.participant.candidate,
        "address": selectors.address_of(nomination.participant),
        "name_is_taken": selectors.name_is_taken(nomination.name, nomination.participant),
        "seconds": seconds.select_related("seconder"),
        "missing": selectors.seconders_missing(nomination, call) if call else 0,
        "form": form,
    }
    return render(request, "office/nominations/office/review.html", context)


@form_page
@election_view(OFFICER)
@once
def links(request: HttpRequest, election: Election) -> HttpResponse:
    """Who has a personal link and what they answered, with a field to send each of them one."""
    candidates = list(people_on_ballot(election).defer("statement"))
    holders = {each.candidate_id: each for each in election.participants.exclude(candidate=None)}
    unsent = {str(pk): holder.email for pk, holder in holders.items() if holder.link_unsent}
    form = AddressesForm(posted(request), candidates=candidates, known=unsent)
    if form.is_valid():
        addresses = {int(pk): address for pk, address in form.cleaned_data.items()}
        give_links(election=election, officer=signed_in(request), addresses=addresses)
        sent = ngettext(
            "%(count)d link is on its way.", "%(count)d links are on their way.", len(addresses)
        )
        messages.success(request, sent % {"count": len(addresses)})
        return redirect("nominations:links", election.pk)
    published = published_version(election)
    places = {name: n for n, name in enumerate(listed(published), 1)} if published else {}
    rows = [
        (candidate, holders.get(candidate.pk), places.get(candidate.name), form[str(candidate.pk)])
        for candidate in candidates
    ]
    context = {"election": election, "form": form, "rows": rows, "server": server_status()}
    return render(request, "office/nominations/office/links.html", context)


def _back_to_list(request: HttpRequest, election: Election, message: str) -> HttpResponse:
    messages.success(request, message)
    return redirect("nominations:list", election.pk)
