"""The officers' pages for disputes, for telling candidates early, and the observers' page."""

from uuid import UUID

from django.contrib import messages
from django.core.paginator import Paginator
from django.forms import Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.office.disputes import acts, forms, services
from listbuilder.office.disputes.models import Proposal
from listbuilder.office.disputes.panel import panel_of
from listbuilder.office.nominations.services import telling
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.elections.access import (
    AUDITOR,
    OBSERVER,
    OFFICER,
    election_view,
    may_create_election,
    signed_in,
)
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.status import turnout

STRUCK_PER_PAGE = 50


@require_safe
@election_view(OFFICER, AUDITOR)
def home(request: HttpRequest, election: Election) -> HttpResponse:
    struck = RollEntry.objects.with_struck(election).exclude(struck_at=None).order_by("-struck_at")
    context = {
        "panel": panel_of(election),
        "may_rerun": may_create_election(signed_in(request), election.selection),
        "cannot_strike": acts.striking_obstacle(election),
        "cannot_abandon": acts.abandoning_obstacle(election),
        "cannot_set_standing": acts.standing_obstacle(election),
        "page": Paginator(struck, STRUCK_PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "office/disputes/home.html", context)


@form_page
@election_view(OFFICER)
@once
def propose(
    request: HttpRequest, election: Election, act: str, entry_id: int | None = None
) -> HttpResponse:
    officer, entry = signed_in(request), None
    if entry_id is not None:
        entry = get_object_or_404(RollEntry.objects.with_struck(election), pk=entry_id)
        if entry.struck_at:
            messages.warning(request, _("This member has been struck already."))
            return redirect("disputes:home", election.pk)
    if earlier := election.proposals.filter(act=act, entry=entry).first():
        return redirect(earlier)
    form = forms.ProposalForm(posted(request), act=act)
    reviewed = _reviewed(request, election)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            made = services.propose(
                election=election, officer=officer, act=act, entry=entry, **form.cleaned_data
            )
            return redirect(made) if made else _done(request, election, act)
    context = {
        "form": form,
        "reviewed": reviewed,
        "proposal": Proposal(election=election, act=act, entry=entry),
        "obstacle": services.proposing_obstacle(election, act, officer),
        "panel": panel_of(election),
        "turnout": turnout(election),
    }
    return render(request, "office/disputes/propose.html", context)


@form_page
@election_view(OFFICER)
@once
def proposal(request: HttpRequest, election: Election, proposal_id: UUID) -> HttpResponse:
    officer, found = signed_in(request), election.proposals.filter(pk=proposal_id).first()
    if found is None:
        messages.warning(request, _("That proposal has been confirmed or dropped already."))
        return redirect("disputes:home", election.pk)
    form, reviewed = Form(posted(request)), _reviewed(request, election)
    if form.is_valid():
        with refusal_shown_on(form):
            if "drop" in request.POST:
                services.drop(election=election, officer=officer, proposal_id=proposal_id)
                messages.success(request, _("The proposal was dropped."))
                return redirect("disputes:home", election.pk)
            with reviewed.unchanged(form, election.lock):
                services.confirm(election=election, officer=officer, proposal_id=proposal_id)
            return _done(request, election, found.act)
    context = {
        "form": form,
        "reviewed": reviewed,
        "proposal": found,
        "obstacle": services.confirming_obstacle(found, officer),
        "panel": panel_of(election),
        "turnout": turnout(election),
    }
    return render(request, "office/disputes/proposal.html", context)


def _reviewed(request: HttpRequest, election: Election) -> Reviewed:
    """Nobody abandons a vote that was just extended, or overrules a ruling that they never saw."""
    return Reviewed(
        request,
        lambda: {
            _("the deadline"): election.closes_at,
            _("the list’s standing"): election.standing_changes.count(),
        },
    )


def _done(request: HttpRequest, election: Election, act: str) -> HttpResponse:
    said = {
        Proposal.Act.STRIKE.value: _("The member is struck from the roll."),
        Proposal.Act.ABANDON.value: _("The vote is abandoned."),
        Proposal.Act.ANNUL.value: _("The list is annulled."),
    }
    messages.success(request, said[act])
    if act == Proposal.Act.ABANDON:
        return redirect(election)
    return redirect("disputes:home", election.pk)


@form_page
@election_view(OFFICER)
@once
def standing(request: HttpRequest, election: Election) -> HttpResponse:
    form, reviewed = forms.StandingForm(posted(request)), _reviewed(request, election)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            officer = signed_in(request)
            services.set_standing(election=election, officer=officer, **form.cleaned_data)
            messages.success(request, _("Every page and file of the list now says so."))
            return redirect("disputes:home", election.pk)
    context = {"form": form, "reviewed": reviewed, "obstacle": acts.standing_obstacle(election)}
    return render(request, "office/disputes/standing.html", context)


@form_page
@election_view(OFFICER)
@once
def rerun(request: HttpRequest, election: Election) -> HttpResponse:
    officer = signed_in(request)
    form = forms.RerunForm(posted(request), election=election, officer=officer)
    reviewed = Reviewed(request, lambda: {_("the re-run"): election.rerun_id})
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.name_rerun(election=election, officer=officer, **form.cleaned_data)
            return redirect("disputes:home", election.pk)
    return render(request, "office/disputes/rerun.html", {"form": form, "reviewed": reviewed})


@require_POST
@election_view(OFFICER)
def set_up_rerun(request: HttpRequest, election: Election) -> HttpResponse:
    made = services.set_up_rerun(election=election, officer=signed_in(request))
    messages.success(request, _("This is the re-run. It has no dates, and is not open yet."))
    return redirect(made)


@form_page
@election_view(OFFICER)
def tell_candidates(request: HttpRequest, election: Election, number: int) -> HttpResponse:
    version = get_object_or_404(election.versions.exclude(counted_at=None), number=number)
    form = Form(posted(request))
    if form.is_valid():
        with refusal_shown_on(form):
            telling.tell_candidates(election=election, officer=signed_in(request), number=number)
            messages.success(request, _("Each candidate is being mailed their own result."))
            return redirect(version)
    reachable = [each.candidate_id for each in telling.reachable(election) if each.candidate_id]
    context = {
        "form": form,
        "version": version,
        "told": telling.told_early(election) == version,
        "reachable": len(reachable),
        "unreachable": people_on_ballot(election).filter(withdrawn=False).exclude(pk__in=reachable),
    }
    return render(request, "office/disputes/tell_candidates.html", context)


@require_safe
@election_view(OBSERVER)
def observe(request: HttpRequest, election: Election) -> HttpResponse:
    version = current_version(election)
    context = {
        "turnout": turnout(election) if election.opened_at else None,
        "has_list": version is not None and version.counted_at is not None,
    }
    return render(request, "office/disputes/observe.html", context)
