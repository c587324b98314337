from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from listbuilder.core.errors import Refusal
from listbuilder.core.mail.services import server_status
from listbuilder.office.officers.services import may_delete, steps_of
from listbuilder.office.officers.stages import Stage, stage_of
from listbuilder.office.officers.steps import Status, lacks_second_officer
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, TRUSTEE, election_view
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import rule_sentences
from listbuilder.setup.rolls.services.mailing import failed_invitations
from listbuilder.vote.paper.status import problems, reconcile
from listbuilder.vote.voting.status import share_handed_in, turnout


@require_safe
@election_view(OFFICER, TRUSTEE, AUDITOR, CLERK)
def overview(request: HttpRequest, election: Election) -> HttpResponse:
    """How the vote stands and what comes next. htmx asks again, and gets only the turnout."""
    if election.source != Election.Source.VOTE:
        return redirect(election)
    if request.roles == {CLERK}:  # type: ignore[attr-defined]
        return redirect(_clerks_page(election), election.pk)
    stage = stage_of(election)
    shown = "missed" if stage == Stage.SETUP and election.opening_missed else stage
    context: dict[str, Any] = {"election": election, "stage": stage, "shown": shown}
    if stage != Stage.SETUP:
        context["turnout"] = turnout(election)
    if stage == Stage.OPEN:
        context["failed_invitations"] = failed_invitations(election)
    if "shown" in request.GET and request.headers.get("HX-Request"):
        if request.GET["shown"] != shown:
            return HttpResponseClientRefresh()
        return render(request, "office/officers/overview/live.html", context)

    context |= {
        "milestones": stage.milestones(),
        "rules": rule_sentences(election),
        "may_delete": may_delete(election),
    }
    if stage == Stage.SETUP:
        steps = steps_of(election)
        blocked = [step for step in steps if step.blockers]
        to_do = [step for step in steps if step.status == Status.TO_DO]
        context |= {
            "steps": steps,
            "next_step": next(iter(to_do or blocked)) if blocked else None,
        }
    else:
        context |= {
            "server": server_status(),
            "extensible": stage == Stage.CLOSED and not share_handed_in(election),
            "papers_wait": stage == Stage.CLOSED and _papers_wait(election),
            "lacks_second_officer": lacks_second_officer(election),
        }
    return render(request, "office/officers/overview.html", context)


def _papers_wait(election: Election) -> bool:
    return election.uses_paper and bool(problems(reconcile(election)))


def _clerks_page(election: Election) -> str:
    if election.in_hall:
        return "hall:desk"
    if election.uses_paper:
        return "paper:overview"
    raise Refusal(_("This vote has no desk and no postal votes, so a clerk has nothing to do."))
