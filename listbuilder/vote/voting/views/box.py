"""The key and the ballot box, as officers, trustees and auditors see them."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import attachment, form_page, once
from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.paper import status as paper
from listbuilder.vote.voting import shares, status
from listbuilder.vote.voting.forms import ShareForm
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import BadEnvelope, Share
from listbuilder.vote.voting.services import keys, opening

# The officers' page for the key, before voting opens


@form_page
@election_view(OFFICER)
def key(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method == "POST":
        keys.make_key(election=election, officer=signed_in(request), seen=request.POST.get("seen"))
        return redirect("voting:key", election.pk)
    if election.state != Election.State.SETUP:
        return redirect("voting:box", election.pk)
    box = status.box_of(election)
    key_status, key_hint = status.key_status(election)
    context = {
        "box": box,
        "key_status": key_status,
        "key_hint": key_hint,
        "obstacle": status.why_no_key(election),
        "fault": status.why_new_key(election, box) if box else "",
        "trustees": status.trustees_of(election),
        "shares": box.shares.select_related("trustee") if box else [],
    }
    return render(request, "vote/voting/key.html", context)


@require_POST
@election_view(OFFICER)
def download(request: HttpRequest, election: Election) -> HttpResponse:
    officer = signed_in(request)
    return share_file(election, keys.download_key(election=election, officer=officer), officer)


# A trustee's one page, which always shows the next thing to do with their share


@form_page
@sensitive_post_parameters()
@sensitive_variables()
@election_view(TRUSTEE)
def share(request: HttpRequest, election: Election) -> HttpResponse:
    trustee = signed_in(request)
    form = ShareForm()
    if request.method == "POST":
        form = ShareForm(request.POST, request.FILES)
        # The form says which, so that a page left open since set-up hands nothing in.
        service = keys.hand_in_share if "hand_in" in request.POST else keys.prove_share
        if form.give_to(service, election=election, trustee=trustee):
            return redirect("voting:share", election.pk)
    own = Share.objects.filter(box=election.pk, trustee=trustee).select_related("box").first()
    context = {
        "form": form,
        "share": own,
        "on_server": bool(own and KeyFolder(election.pk).get(own.digest)),
    }
    return render(request, "vote/voting/share.html", context)


@require_POST
@sensitive_variables()
@election_view(TRUSTEE)
def collect(request: HttpRequest, election: Election) -> HttpResponse:
    trustee = signed_in(request)
    words = keys.collect_share(election=election, trustee=trustee)
    if "download" in request.POST:
        return share_file(election, words, trustee)
    context = {"words": words.split()}
    return render(request, "vote/voting/share_words.html", context)


def share_file(election: Election, words: str, keeper: object) -> HttpResponse:
    """A share, or the copy of a server's key, as a text file to download."""
    box = election.box
    notes = [
        _("Election: %(title)s") % {"title": election.title},
        _("Key: %(name)s") % {"name": box.key_name},
        _("Kept by: %(keeper)s") % {"keeper": keeper},
        "",
        _("Keep this secret. Destroy every copy once the ballot box has been opened."),
    ]
    name = f"listbuilder-{'key' if box.held_by_server else 'share'}-{box.key_name}.txt"
    return attachment(name, shares.write(words, notes))


# The ballot box, from the start of the vote until the box is opened

# With fewer ballots than this, a reader may be able to guess who cast which.
FEW_BALLOTS = 20


@require_safe
@election_view(OFFICER, AUDITOR)
def box(request: HttpRequest, election: Election) -> HttpResponse:
    return _box_page(request, election, ShareForm())


@require_POST
@sensitive_post_parameters()
@election_view(OFFICER)
def restore(request: HttpRequest, election: Election) -> HttpResponse:
    form = ShareForm(request.POST, request.FILES)
    if not form.give_to(keys.restore_key, election=election, officer=signed_in(request)):
        return _box_page(request, election, form)
    messages.success(request, _("The server has its key again."))
    return redirect("voting:box", election.pk)


@require_POST
@election_view(OFFICER)
@once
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


def _box_page(request: HttpRequest, election: Election, form: ShareForm) -> HttpResponse:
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
        # Whoever typed the papers can subtract them, and is left with the online ballots.
        "few_in_a_channel": any(0 < count < FEW_BALLOTS for count in (online, on_paper)),
    }
