"""The forms with which officers set up a vote, open it and run it until the close."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.languages.bilingual import second_text, with_seconds
from listbuilder.core.mail.services import server_status
from listbuilder.office.officers import services
from listbuilder.office.officers.copying import copy_election
from listbuilder.office.officers.forms import CopyForm
from listbuilder.office.officers.steps import lacks_second_officer
from listbuilder.office.withdrawing import withdraw_candidate
from listbuilder.party.members.access import administrator_required
from listbuilder.setup.balance.across import sentences_of
from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.balance.sentences import all_sentences
from listbuilder.setup.candidates.services import candidates_digest
from listbuilder.setup.elections.access import (
    OFFICER,
    election_view,
    require_national,
    require_vote,
    signed_in,
)
from listbuilder.setup.elections.forms import (
    DatesForm,
    ExtensionForm,
    NewElectionForm,
    ReasonForm,
    RulesForm,
)
from listbuilder.setup.elections.models import Election, date_sentences
from listbuilder.setup.elections.rules import RULES, rule_sentences, rule_values
from listbuilder.setup.elections.services import (
    change_dates,
    change_rules,
    change_second_language,
    create_election,
)
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.vote.verifiable.services.freezing import make_credentials
from listbuilder.vote.voting.status import turnout


@form_page
@administrator_required
@once
def create(request: HttpRequest) -> HttpResponse:
    form = NewElectionForm(posted(request))
    if form.is_valid():
        creator = signed_in(request)
        election = create_election(
            source=Election.Source.VOTE, creator=creator, **form.cleaned_data
        )
        return redirect(election)
    return render(request, "office/officers/create.html", {"form": form})


@form_page
@election_view(OFFICER)
@once
def rules(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election, Election.State.SETUP)
    form = RulesForm(posted(request), election=election)
    reviewed = Reviewed(request, form.stored)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            change_rules(
                election=election,
                officer=signed_in(request),
                title=form.cleaned_data["title"],
                description=form.cleaned_data["description"],
                language=form.cleaned_data["language"],
                rules={name: form.cleaned_data[name] for name in RULES},
            )
            change_second_language(
                election=election,
                officer=signed_in(request),
                language=request.POST.get("second_language"),
                title=second_text(form, "title"),
                description=second_text(form, "description"),
            )
            if election.second_language and "title_second" not in form.fields:
                messages.success(request, _("Saved. Now give the title in the second language."))
                return redirect("office:rules", election.pk)
            messages.success(request, _("The rules were saved."))
            return redirect(election)
    context = {"election": election, "form": form, "reviewed": reviewed}
    return render(request, "office/officers/rules.html", context)


@form_page
@election_view(OFFICER)
@once
def dates(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election, Election.State.SETUP)
    form = DatesForm(posted(request), election=election)
    reviewed = Reviewed(request, form.stored)
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            change_dates(election=election, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, " ".join(date_sentences(election)))
            return redirect(election)
    context = {"election": election, "form": form, "reviewed": reviewed}
    return render(request, "office/officers/dates.html", context)


@form_page
@election_view(OFFICER)
def review(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election)
    if election.state != Election.State.SETUP:  # a double click, or the clock came first
        return redirect(election)
    form = forms.Form(posted(request))
    reviewed = Reviewed(request, lambda: _under_review(election), required=True)
    if form.is_valid():
        make_credentials(election)
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.open_voting(election=election, officer=signed_in(request))
            if election.in_hall:
                messages.success(request, _("Voting is open, and every slip works now."))
                return redirect("hall:home", election.pk)
            messages.success(request, _("Voting is open, and the invitations are on their way."))
            return redirect(election)
        if election.state != Election.State.SETUP:
            return redirect(election)
    context = {
        "election": election,
        "form": form,
        "server": server_status(),
        "reviewed": reviewed,
        "blocked": [step for step in services.steps_of(election) if step.blockers],
        "rules": rule_sentences(election),
        "balance": [*all_sentences(balance_of(election), public=False), *sentences_of(election)],
        "closing": date_sentences(election)[1],
        "candidates": election.candidates.all(),
        "roll": RollEntry.objects.of(election).count(),
        "without_email": RollEntry.objects.of(election).filter(email="").count(),
        "lacks_second_officer": lacks_second_officer(election),
    }
    return render(request, "office/officers/review.html", context)


def _under_review(election: Election) -> dict[str, object]:
    """All that opening the vote fixes. Each drawing of the roll has a new id."""
    roll, entries = Roll.of(election), RollEntry.objects.of(election)
    return {
        _("the title or description"): [
            *election.both_languages,
            *(getattr(election, name) for name in with_seconds(["title", "description"])),
        ],
        _("the dates"): [election.opens_at, election.closes_at, election.time_zone],
        _("the roll"): [roll and roll.pk, entries.count(), entries.filter(email="").count()],
        _("the candidates"): candidates_digest(election),
        _("the rules"): rule_values(election),
        _("the balance rules"): [balance_of(election), sentences_of(election)],
    }


@form_page
@once  # first, since the second click finds no election
@election_view(OFFICER)
def delete(request: HttpRequest, election: Election) -> HttpResponse:
    if election.selection:
        require_national(signed_in(request), election.selection, OFFICER)
    services.require_deletable(election)
    if request.method == "POST":
        onward = services.delete_election(election=election, officer=signed_in(request))
        messages.success(request, _("“%(title)s” was deleted.") % {"title": election.title})
        return redirect(onward or "home")
    return render(request, "office/officers/delete.html", {"election": election})


@form_page
@election_view(OFFICER)
@once
def copy(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election)
    form = CopyForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            twin = copy_election(source=election, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("This is the copy. It has no dates, and is not open yet."))
            return redirect("hall:home", twin.pk) if twin.in_hall else redirect(twin)
    return render(request, "office/officers/copy.html", {"election": election, "form": form})


@form_page
@election_view(OFFICER)
def close(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election, *Election.SEALED)
    form = forms.Form(posted(request))
    reviewed = Reviewed(request, lambda: {_("the deadline"): election.closes_at})
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, election.lock):
            services.close_voting(election=election, officer=signed_in(request))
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
    services.require_extensible(election)
    form = ExtensionForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            services.extend_voting(
                election=election, officer=signed_in(request), **form.cleaned_data
            )
            done = (
                _("Voting is open until %(time)s. The members will be told now.")
                if form.cleaned_data["tell_the_roll"]
                else _("Voting is open until %(time)s. A reminder would tell the members.")
            )
            time = election.local_time(form.cleaned_data["closes_at"])
            messages.success(request, done % {"time": time})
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
