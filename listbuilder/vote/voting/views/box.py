"""The ballot box as officers and auditors see it, from the opening of the vote to its own."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_POST, require_safe

from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper import status as paper
from listbuilder.vote.voting import status
from listbuilder.vote.voting.forms import ShareForm
from listbuilder.vote.voting.models import BadEnvelope
from listbuilder.vote.voting.services import keys, opening

# With fewer ballots than this, a reader may be able to guess who cast which.
FEW_BALLOTS = 20


@require_safe
@election_view(OFFICER, AUDITOR)
def box(request: HttpRequest, election: Election) -> HttpResponse:
    return _page(request, election, ShareForm())


@require_POST
@sensitive_post_parameters()
@election_view(OFFICER)
def restore(request: HttpRequest, election: Election) -> HttpResponse:
    form = ShareForm(request.POST, request.FILES)
    if not form.give_to(keys.restore_key, election=election, officer=signed_in(request)):
        return _page(request, election, form)
    messages.success(request, _("The server has its key again."))
    return redirect("voting:box", election.pk)


@require_POST
@election_view(OFFICER)
def remind(request: HttpRequest, election: Election) -> HttpResponse:
    keys.ask_for_shares(election=election, officer=signed_in(request))
    messages.success(request, _("Each trustee whose share is missing will get an e-mail."))
    return redirect("voting:box", election.pk)


@require_POST
@election_view(OFFICER)
def open_box(request: HttpRequest, election: Election) -> HttpResponse:
    if election.state != Election.State.FROZEN:
        opening.order_opening(election=election, officer=signed_in(request))
    return redirect("voting:box", election.pk)


@require_POST
@election_view(OFFICER)
def set_aside(request: HttpRequest, election: Election, pk: int) -> HttpResponse:
    envelope = get_object_or_404(BadEnvelope, pk=pk, entry__election=election)
    opening.set_aside(election=election, officer=signed_in(request), envelope=envelope)
    return redirect("voting:box", election.pk)


def _page(request: HttpRequest, election: Election, form: ShareForm) -> HttpResponse:
    box = status.box_of(election)
    at_hand = status.shares_at_hand(box) if box else {}
    bad = BadEnvelope.objects.filter(entry__election=election).order_by("pk")
    envelopes = list(bad.select_related("entry").prefetch_related("set_aside_by"))
    turnout = status.turnout(election)
    context = {
        "election": election,
        "form": form,
        "box": box,
        "turnout": turnout,
        "few": turnout.voted < FEW_BALLOTS,
        "shares": box.shares.select_related("trustee") if box else [],
        "at_hand": list(at_hand),
        "has_key": box and len(at_hand) >= box.threshold,
        "bad_envelopes": envelopes,
        "all_set_aside": all(envelope.is_set_aside for envelope in envelopes),
        "opening": status.reconciliation(election),
    }
    if election.uses_paper:
        context |= _postal(election)
    return render(request, "vote/voting/box.html", context)


def _postal(election: Election) -> dict[str, Any]:
    found = paper.reconcile(election)
    sealed = RollEntry.objects.of(election).filter(has_voted=True)
    online = sealed.exclude(pk__in=paper.displaced_online(election)).count()
    on_paper = len(found.rankings) if found else 0
    return {
        "pile": found and found.pile,
        "paper_problems": paper.problems(found),
        "channels": {"online": online, "paper": on_paper},
        # Whoever typed the papers can subtract them. A channel without ballots hides nobody.
        "few_in_a_channel": any(0 < count < FEW_BALLOTS for count in (online, on_paper)),
    }
