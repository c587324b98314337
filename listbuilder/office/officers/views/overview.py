"""The pages that tell how things stand: an election's overview, and the logs."""

from enum import StrEnum
from typing import Any
from uuid import UUID

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe
from django_htmx.http import HttpResponseClientRefresh

from counting.chain import export_chain
from listbuilder.core.activity.models import PARTY_LOG, Entry
from listbuilder.core.activity.services import check_log, log_links
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import attachment
from listbuilder.core.mail.services import server_status
from listbuilder.office.officers.services import may_delete, steps_of
from listbuilder.office.officers.steps import Status, lacks_second_officer
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import nothing_to_count
from listbuilder.party.members.access import administrator_required
from listbuilder.setup.elections import access
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import rule_sentences
from listbuilder.setup.rolls.services.mailing import failed_invitations
from listbuilder.vote.paper.status import problems, reconcile
from listbuilder.vote.voting.status import share_handed_in, turnout

LOG_PAGE_SIZE = 50
OVERSEEING = {access.OFFICER, access.TRUSTEE, access.AUDITOR}


class Stage(StrEnum):
    """How far a vote has come on its way to a published list."""

    SETUP = "setup"
    OPEN = "open"
    PAUSED = "paused"
    CLOSED = "closed"
    ABANDONED = "abandoned"
    UNCOUNTED = "uncounted"
    COUNTING = "counting"
    STOPPED = "stopped"
    NO_LIST = "no_list"
    DRAFT = "draft"
    CERTIFIED = "certified"
    PUBLISHED = "published"

    def milestones(self) -> list[tuple[str, str]]:
        """Each part of the way, and whether it is "past", "current" or "ahead"."""
        labels = [_("Set up"), _("Vote"), _("Open the box"), _("Count"), _("Certify"), _("Publish")]
        part_of = {
            Stage.PAUSED: Stage.OPEN,
            Stage.ABANDONED: Stage.OPEN,
            Stage.COUNTING: Stage.UNCOUNTED,
            Stage.STOPPED: Stage.UNCOUNTED,
            Stage.NO_LIST: Stage.UNCOUNTED,
        }
        reached = [stage for stage in Stage if stage not in part_of].index(part_of.get(self, self))
        return [
            (label, "past" if index < reached else "current" if index == reached else "ahead")
            for index, label in enumerate(labels)
        ]


def stage_of(election: Election) -> Stage:
    if election.state != Election.State.FROZEN:
        return Stage(election.state)
    version = current_version(election)
    if version is None:
        return Stage.UNCOUNTED
    if version.is_counting:
        return Stage.COUNTING
    if version.counted_at:
        return Stage(version.state)
    return Stage.NO_LIST if nothing_to_count(version) else Stage.STOPPED


@require_safe
@access.election_view(
    access.OFFICER, access.TRUSTEE, access.AUDITOR, access.CLERK, access.HELP_DESK, access.OBSERVER
)
def overview(request: HttpRequest, election: Election) -> HttpResponse:
    """How the vote stands and what comes next. htmx asks again, and gets only the turnout."""
    if election.source != Election.Source.VOTE:
        return redirect(election)
    roles = request.roles  # type: ignore[attr-defined]
    if access.OBSERVER in roles and not roles & OVERSEEING:
        return redirect("disputes:observe", election.pk)
    if access.HELP_DESK in roles and roles <= {access.HELP_DESK, access.CLERK}:
        return redirect("rolls:help_desk", election.pk)
    if roles == {access.CLERK}:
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
        "may_delete": may_delete(election) and _is_in_charge(request, election),
        "server": server_status(),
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
            "extensible": stage == Stage.CLOSED and not share_handed_in(election),
            "papers_wait": stage == Stage.CLOSED and _papers_wait(election),
            "lacks_second_officer": lacks_second_officer(election),
        }
    return render(request, "office/officers/overview.html", context)


def _is_in_charge(request: HttpRequest, election: Election) -> bool:
    """A regional deputy is not."""
    selection = election.selection
    return selection is None or access.OFFICER in access.national_roles(request.user, selection)


def _papers_wait(election: Election) -> bool:
    return election.uses_paper and bool(problems(reconcile(election)))


def _clerks_page(election: Election) -> str:
    if election.in_hall:
        return "hall:desk"
    if election.uses_paper:
        return "paper:overview"
    raise Refusal(_("This vote has no desk and no postal votes, so a clerk has nothing to do."))


@require_safe
@access.election_view(access.OFFICER, access.AUDITOR, access.OBSERVER)
def log(request: HttpRequest, election: Election) -> HttpResponse:
    context = _checked_page(request, election.pk)
    context["nameless"] = not request.roles & {access.OFFICER, access.AUDITOR}  # type: ignore[attr-defined]
    return render(request, "office/officers/log.html", context)


@require_safe
@access.election_view(access.OFFICER, access.AUDITOR, access.OBSERVER)
def log_download(request: HttpRequest, election: Election) -> HttpResponse:
    return _download(election.pk)


@require_safe
@administrator_required
def party_log(request: HttpRequest) -> HttpResponse:
    return render(request, "office/officers/party_log.html", _checked_page(request, PARTY_LOG))


@require_safe
@administrator_required
def party_log_download(request: HttpRequest) -> HttpResponse:
    return _download(PARTY_LOG)


def _checked_page(request: HttpRequest, log_id: UUID) -> dict[str, object]:
    try:
        checked, problem = check_log(election_id=log_id), ""
    except Refusal as refusal:
        checked, problem = 0, str(refusal)
    entries = Entry.objects.filter(log=log_id).select_related("detail").reverse()
    return {
        "checked": checked,
        "problem": problem,
        "last": entries.filter(number=checked).first(),
        "page": Paginator(entries, LOG_PAGE_SIZE).get_page(request.GET.get("page")),
    }


def _download(log_id: UUID) -> HttpResponse:
    """The hashed part of the log, which names nobody."""
    return attachment("log.jsonl", export_chain(log_links(election_id=log_id)))
