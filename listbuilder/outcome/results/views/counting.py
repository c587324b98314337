"""From the ballots to a counted list: the rules, the start, and the wait."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.jobs.models import Job
from listbuilder.outcome.results.forms.rules import RulesForm
from listbuilder.outcome.results.history import history
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.rules import ListRules
from listbuilder.outcome.results.services import changes
from listbuilder.outcome.results.services.counts import (
    nothing_to_count,
    require_open_rules,
    rules_are_open,
    start_count,
)
from listbuilder.outcome.results.sight import Sight
from listbuilder.outcome.results.views.lists import list_page
from listbuilder.setup.balance.selectors import composition_of
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election


@require_safe
@election_view(OFFICER, AUDITOR)
def current_list(request: HttpRequest, election: Election) -> HttpResponse:
    version = current_version(election)
    roles: frozenset[str] = request.roles  # type: ignore[attr-defined]
    if version is not None and version.counted_at is not None:
        return list_page(request, Sight(version, roles))
    refused = bool(version and version.job and version.job.failure == Job.Failure.REFUSED)
    context = {
        "election": election,
        "version": version,
        "is_officer": OFFICER in roles,
        "rules_are_open": rules_are_open(election),
        "history": history(Sight(version, roles)) if version else [],
        "refused": refused,
        "no_list": version is not None and refused and nothing_to_count(version),
        "can_waive": version is not None and bool(changes.waivable(version)),
    }
    return render(request, "outcome/results/uncounted.html", context)


@form_page
@election_view(OFFICER)
def choose_rules(request: HttpRequest, election: Election) -> HttpResponse:
    require_open_rules(election)
    election.require(Election.State.FROZEN)
    version = current_version(election)
    ballots = election.ballot_set.load()
    form = RulesForm(
        posted(request),
        ballots=ballots,
        rules=version.rules if version else ListRules(guard=True),
    )
    if form.is_valid():
        with refusal_shown_on(form):
            start_count(election=election, actor=signed_in(request), rules=form.rules())
            return redirect("results:list", election.pk)
    context = {
        "election": election,
        "form": form,
        "version": version,
        "balance": composition_of(election),
        "standing": len(ballots.standing),
        "withdrawn_in_file": [ballots.candidates[c] for c in sorted(ballots.withdrawn)],
    }
    return render(request, "outcome/results/rules.html", context)


@require_POST
@election_view(OFFICER)
def start(request: HttpRequest, election: Election) -> HttpResponse:
    start_count(election=election, actor=signed_in(request))
    return redirect("results:list", election.pk)
