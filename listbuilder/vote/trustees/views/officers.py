"""The key and the ballot box of a verifiable vote, as officers and auditors see them."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import form_page, once
from listbuilder.setup.elections import access
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper.status import displaced_online
from listbuilder.vote.trustees.services import calling, ceremony, tallying
from listbuilder.vote.trustees.status import FINISH, Progress, id_of
from listbuilder.vote.verifiable import status
from listbuilder.vote.voting.status import reconciliation, trustees_of, turnout
from listbuilder.vote.voting.views.box import FEW_BALLOTS


@form_page
@election_view(OFFICER)
def key(request: HttpRequest, election: Election) -> HttpResponse:
    if not election.is_verifiable:
        return redirect("voting:key", election.pk)
    if request.method == "POST":
        seen = request.POST.get("seen", "")
        ceremony.begin_ceremony(election=election, officer=signed_in(request), seen=seen)
        return redirect("trustees:key", election.pk)
    if election.state != Election.State.SETUP:
        return redirect("trustees:box", election.pk)
    current = status.key_of(election)
    key_status, hint = status.key_status(election)
    context: dict[str, object] = {
        "key_status": key_status,
        "hint": hint,
        "obstacle": status.why_no_key(election),
        "trustees": trustees_of(election),
        "may_begin": not election.is_joint or _is_national(request, election),
    }
    if current:
        progress = Progress(current)
        context |= {
            "key": current,
            "key_id": id_of(current),
            "in_use": progress.in_use,
            "holders": [
                (holder, progress.steps[holder.number], progress.key_task(holder))
                for holder in progress.holders
            ],
        }
    return render(request, "vote/trustees/key.html", context)


@form_page
@election_view(OFFICER, AUDITOR)
def box(request: HttpRequest, election: Election) -> HttpResponse:
    if not election.is_verifiable:
        return redirect("voting:box", election.pk)
    if request.method == "POST":
        order = tallying.order_archives if "all" in request.POST else tallying.order_result
        access.require_role(signed_in(request), election, OFFICER)
        if election.state != Election.State.FROZEN:
            order(election=election, officer=signed_in(request))
        return redirect("trustees:box", election.pk)
    freeze = status.freeze_of(election)
    if freeze is None or election.state == Election.State.ABANDONED:
        return render(request, "vote/trustees/box.html")
    progress, figures = Progress(freeze.key), turnout(election)
    own, closing = progress.box_of(election.pk), status.closing_of(election)
    assert own is not None
    lists = progress.unfinished if _is_national(request, election) else []
    all_closed = all(each.state == Election.State.CLOSED for each in lists)
    jobs = [one.job for one in own.messages.values() if one.job and one.job.is_active]
    context = {
        "freeze": freeze,
        "closing": closing,
        "tally": own.tally,
        "opening": reconciliation(election),
        "turnout": figures,
        "few": figures.voted < FEW_BALLOTS,
        "few_online": election.uses_paper and 0 < _online(election) < FEW_BALLOTS,
        "unpublished": sum(not hasattr(each, "closing") for each in lists) if all_closed else 0,
        "unopened": [each for each in lists if each.state == Election.State.SETUP],
        "others": progress.boxes if lists and len(progress.boxes) > 1 else [],
        "obstacle": progress.obstacle(own),
        "key_is_spent": not progress.unfinished,
        "jobs": [election.box.job] if own.phase == FINISH else jobs,
        "holders": [
            (holder, progress.is_due(own, holder), own.problem(holder.number))
            for holder in progress.holders
        ],
    }
    return render(request, "vote/trustees/box.html", context)


@require_POST
@election_view(OFFICER)
@once
def remind(request: HttpRequest, election: Election) -> HttpResponse:
    if calling.remind(election=election, officer=signed_in(request)):
        messages.success(request, _("Each trustee whose turn it is will get an e-mail."))
    else:
        messages.info(request, _("It is no trustee’s turn just now."))
    return redirect("trustees:key", election.pk)


def _online(election: Election) -> int:
    voted = RollEntry.objects.of(election).filter(has_voted=True)
    return voted.exclude(pk__in=displaced_online(election)).count()


def _is_national(request: HttpRequest, election: Election) -> bool:
    selection = election.selection
    return selection is not None and OFFICER in access.national_roles(request.user, selection)
