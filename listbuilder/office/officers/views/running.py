"""What officers do between the opening of the vote and the opening of the box."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.office.officers.services import (
    close_voting,
    extend_voting,
    require_extensible,
)
from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.setup.elections.access import OFFICER, election_view, require_vote, signed_in
from listbuilder.setup.elections.forms import ExtensionForm, ReasonForm
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.status import turnout


@form_page
@election_view(OFFICER)
def close(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election, *Election.SEALED)
    form = forms.Form(posted(request))
    reviewed = Reviewed(request, lambda: {_("the deadline"): election.closes_at})
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            close_voting(election=election, officer=signed_in(request))
    if election.state not in Election.BEFORE_CLOSE:  # also if another, or the clock, came first
        return redirect(election)
    early = election.closes_at is not None and timezone.now() < election.closes_at
    context = {
        "election": election,
        "form": form,
        "reviewed": reviewed,
        "turnout": turnout(election),
        "early": early,
    }
    return render(request, "office/officers/close.html", context)


@form_page
@election_view(OFFICER)
@once
def extend(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election)
    require_extensible(election)
    form = ExtensionForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            extend_voting(election=election, officer=signed_in(request), **form.cleaned_data)
            messages.success(
                request,
                _("Voting is open until %(time)s. A reminder would tell the members.")
                % {"time": election.local_time(form.cleaned_data["closes_at"])},
            )
            return redirect(election)
    return render(request, "office/officers/extend.html", {"election": election, "form": form})


@form_page
@election_view(OFFICER)
@once
def withdraw(request: HttpRequest, election: Election, candidate_id: int) -> HttpResponse:
    require_vote(election, *Election.SEALED)
    candidate = get_object_or_404(election.candidates, pk=candidate_id)
    form = ReasonForm(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            withdraw_candidate(candidate=candidate, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("%(name)s has withdrawn.") % {"name": candidate.name})
            return redirect("candidates:list", election.pk)
    context = {"election": election, "candidate": candidate, "form": form}
    return render(request, "office/officers/withdraw.html", context)
