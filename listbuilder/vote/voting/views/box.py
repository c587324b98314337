"""The key and the ballot box, as officers, trustees and auditors see them."""

from functools import wraps
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import View, attachment, form_page, once
from listbuilder.setup.elections.access import (
    AUDITOR,
    OFFICER,
    TRUSTEE,
    election_view,
    national_roles,
    signed_in,
)
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.unsealing import unsealing_obstacle
from listbuilder.vote.paper import status as paper
from listbuilder.vote.voting import shares, status
from listbuilder.vote.voting.forms import ShareForm
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import BadEnvelope
from listbuilder.vote.voting.services import keys, opening
from listbuilder.vote.voting.shared_key import key_of, key_url, shares_key

# A selection's pages for its shared key have the same names, and call the same `*_page` functions.
PAGES = ["key", "download_key", "share", "collect_share", "box", "restore_key", "remind_trustees"]


def key_context(election: Election) -> dict[str, Any]:
    """What all the pages of a key show, whether it is this election's own or shared."""
    shared = shares_key(election)
    return {
        "base": "office/selections/page.html" if shared else "election.html",
        "shared": shared,
        "owner": election.selection if shared else election,
        "state": election.state,
        "key": key_of(election),
        "urls": {page: key_url(election, page) for page in PAGES},
    }


def own_key_only(view: View) -> View:
    """A list's own pages do nothing with a shared key. They lead to the selection's."""

    @wraps(view)
    def guarded(request: HttpRequest, election: Election) -> HttpResponseBase:
        if not election.selection or not shares_key(election):
            return view(request, election)
        if request.method == "POST":
            raise Refusal(_("This list shares its key with others. Use the selection’s pages."))
        if request.path == reverse("voting:share", args=[election.pk]):
            return redirect(key_url(election, "share"))
        if OFFICER in national_roles(request.user, election.selection):
            return redirect(key_url(election, "key"))
        hint = status.key_status(election)[1] if election.state == Election.State.SETUP else ""
        return render(request, "vote/voting/shared_key.html", {"key_hint": hint})

    return guarded


# The officers' page for the key, before voting opens


@form_page
@election_view(OFFICER)
@own_key_only
def key(request: HttpRequest, election: Election) -> HttpResponse:
    if election.is_verifiable:
        return redirect("trustees:key", election.pk)
    return key_page(request, election)


def key_page(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method == "POST":
        keys.make_key(election=election, officer=signed_in(request), seen=request.POST.get("seen"))
        return redirect(key_url(election, "key"))
    if election.state != Election.State.SETUP:
        return redirect(key_url(election, "box"))
    context = key_context(election)
    made = context["key"]
    key_status, key_hint = status.key_status(election)
    context |= {
        "rules": election,
        "key_status": key_status,
        "key_hint": key_hint,
        "obstacle": status.why_no_key(election),
        "fault": status.why_new_key(election, made) if made else "",
        "trustees": status.trustees_of(election),
        "shares": made.shares.select_related("trustee") if made else [],
    }
    return render(request, "vote/voting/key.html", context)


@require_POST
@election_view(OFFICER)
@own_key_only
def download(request: HttpRequest, election: Election) -> HttpResponse:
    return download_page(request, election)


def download_page(request: HttpRequest, election: Election) -> HttpResponse:
    officer = signed_in(request)
    return share_file(election, keys.download_key(election=election, officer=officer), officer)


# A trustee's one page, which always shows the next thing to do with their share


@form_page
@sensitive_post_parameters()
@sensitive_variables()
@election_view(TRUSTEE)
@own_key_only
def share(request: HttpRequest, election: Election) -> HttpResponse:
    if election.is_verifiable:
        return redirect("trustees:desk", election.pk)
    return share_page(request, election)


def share_page(request: HttpRequest, election: Election) -> HttpResponse:
    trustee = signed_in(request)
    form = ShareForm()
    if request.method == "POST":
        form = ShareForm(request.POST, request.FILES)
        # The form says which, so that a page left open since set-up hands nothing in.
        service = keys.hand_in_share if "hand_in" in request.POST else keys.prove_share
        if form.give_to(service, election=election, trustee=trustee):
            return redirect(key_url(election, "share"))
    own = keys.share_of(election, trustee)
    context = key_context(election) | {
        "form": form,
        "share": own,
        "on_server": bool(own and KeyFolder(own.key.pk).get(own.digest)),
        "obstacle": unsealing_obstacle(election) if election.state == Election.State.CLOSED else "",
    }
    return render(request, "vote/voting/share.html", context)


@require_POST
@sensitive_variables()
@election_view(TRUSTEE)
@own_key_only
def collect(request: HttpRequest, election: Election) -> HttpResponse:
    return collect_page(request, election)


def collect_page(request: HttpRequest, election: Election) -> HttpResponse:
    trustee = signed_in(request)
    words = keys.collect_share(election=election, trustee=trustee)
    if "download" in request.POST:
        return share_file(election, words, trustee)
    context = key_context(election) | {"words": words.split()}
    return render(request, "vote/voting/share_words.html", context)


def share_file(election: Election, words: str, keeper: object) -> HttpResponse:
    """A share, or the copy of a server's key, as a text file to download."""
    key = keys.required_key(election)
    notes = [
        _("Election: %(title)s")
        % {"title": election.selection if shares_key(election) else election},
        _("Key: %(name)s") % {"name": key.key_name},
        _("Kept by: %(keeper)s") % {"keeper": keeper},
        "",
        _("Keep this secret. Destroy every copy once the boxes of all lists have been opened.")
        if shares_key(election)
        else _("Keep this secret. Destroy every copy once the ballot box has been opened."),
    ]
    name = f"listbuilder-{'key' if key.held_by_server else 'share'}-{key.key_name}.txt"
    return attachment(name, shares.write(words, notes))


# The ballot box, from the start of the vote until the box is opened

# With fewer ballots than this, a reader may be able to guess who cast which.
FEW_BALLOTS = 20


@require_safe
@election_view(OFFICER, AUDITOR)
def box(request: HttpRequest, election: Election) -> HttpResponse:
    if election.is_verifiable:
        return redirect("trustees:box", election.pk)
    return _box_page(request, election, ShareForm())


@require_POST
@sensitive_post_parameters()
@election_view(OFFICER)
@own_key_only
def restore(request: HttpRequest, election: Election) -> HttpResponse:
    form = ShareForm(request.POST, request.FILES)
    if not form.give_to(keys.restore_key, election=election, officer=signed_in(request)):
        return _box_page(request, election, form)
    messages.success(request, _("The server has its key again."))
    return redirect("voting:box", election.pk)


@require_POST
@election_view(OFFICER)
@own_key_only
@once
def remind(request: HttpRequest, election: Election) -> HttpResponse:
    keys.ask_for_shares(election=election, officer=signed_in(request))
    messages.success(request, _("Each trustee whose share is missing will get an e-mail."))
    return redirect("voting:box", election.pk)


@require_POST
@election_view(OFFICER)
@own_key_only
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


def shares_context(election: Election) -> dict[str, Any]:
    """What a page needs to show whose shares are in."""
    context = key_context(election)
    key = context["key"]
    at_hand = status.shares_at_hand(key) if key else {}
    return context | {
        "shares": key.shares.select_related("trustee") if key else [],
        "at_hand": list(at_hand),
        "has_key": key and len(at_hand) >= key.threshold,
        "unlocked": status.share_handed_in(election),
    }


def _box_page(request: HttpRequest, election: Election, form: ShareForm) -> HttpResponse:
    bad = BadEnvelope.objects.filter(entry__election=election).order_by("pk")
    envelopes = list(bad.select_related("entry").prefetch_related("set_aside_by"))
    turnout = status.turnout(election)
    context = shares_context(election) | {
        "election": election,
        "form": form,
        "box": status.box_of(election),
        "turnout": turnout,
        "few": turnout.voted < FEW_BALLOTS,
        "bad_envelopes": envelopes,
        "all_set_aside": all(envelope.is_set_aside for envelope in envelopes),
        "opening": status.reconciliation(election),
    }
    if election.selection:
        context["national"] = national_roles(request.user, election.selection) & {OFFICER, AUDITOR}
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
