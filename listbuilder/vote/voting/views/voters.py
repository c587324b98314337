"""A voter's way from a link or code to the receipt, and out again."""

import logging
import re
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from uuid import UUID

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import CsrfViewMiddleware, get_token
from django.shortcuts import get_object_or_404, redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.form_pages import form_page, posted
from listbuilder.core.throttle.limits import client_address, with_retry_after
from listbuilder.setup.elections.access import OFFICER, election_view
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.credentials import entries_opened, live_credential
from listbuilder.setup.rolls.models import Credential, RollEntry
from listbuilder.vote.paper.status import counts_by_post
from listbuilder.vote.verifiable.views import ballot_page as verifiable
from listbuilder.vote.verifiable.views import trackers
from listbuilder.vote.voting import session, status
from listbuilder.vote.voting.ballots import Ballots
from listbuilder.vote.voting.forms import CodeForm, TrackerForm
from listbuilder.vote.voting.models import BadEnvelope
from listbuilder.vote.voting.services import casting
from listbuilder.vote.voting.views.ballot_page import BallotPage, read_ranking

logger = logging.getLogger(__name__)

View = Callable[..., HttpResponse]

CARRIED = ("ranking", "entry", verifiable.CONSENT)


def voters_form(view: View) -> View:
    """A page with a voter's form. It is not cached or logged, and no form outlives a sign-out."""

    @form_page
    @sensitive_post_parameters()
    @sensitive_variables()
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, **kwargs: UUID) -> HttpResponse:
        election_id = kwargs.get("election_id")
        latest = session.last_sign_out(request, election_id)
        # A script need not send the field.
        if request.POST.get("last_sign_out", latest) != latest:
            return redirect(f"{session.path(election_id)}?outdated")
        request.last_sign_out = latest  # type: ignore[attr-defined]
        return view(request, **kwargs)

    return guarded


def survives_outage(view: View) -> View:
    """While the database is away or the disk is full, the voter gets their form back to send again.

    A cast that was committed after all then gets its receipt.
    """

    @wraps(view)
    def guarded(request: HttpRequest, election_id: UUID) -> HttpResponse:
        try:
            return view(request, election_id)
        except (InterfaceError, OperationalError, OSError) as error:
            logger.error("A voter was asked to try again: %s", error)
        kept = (*CARRIED, "value", "ballot", "revision", "act", "last_sign_out")
        context = {
            "action": request.path,
            "contact_for": election_id,
            "carried": {name: request.POST[name] for name in kept if name in request.POST},
            "csrf_token": get_token(request),
        }
        return HttpResponse(render_to_string("vote/voting/unavailable.html", context), status=503)

    return guarded


@require_safe
@never_cache
def link(request: HttpRequest, token: str) -> HttpResponse:
    """Always a redirect, so that no page has the token in its address or sends it as Referer."""
    form = CodeForm({"code": token}, address=client_address(request))
    if form.is_valid():
        response = _enter(form.cleaned_data["code"])
    else:
        response = redirect(f"{reverse('voting:code')}?bad-link")
    response["Referrer-Policy"] = "no-referrer"
    return response


@voters_form
def code(request: HttpRequest) -> HttpResponse:
    form = CodeForm(posted(request), address=client_address(request))
    if form.is_valid():
        return _enter(form.cleaned_data["code"])
    return with_retry_after(render(request, "vote/voting/code.html", {"form": form}), form)


@require_POST
def leave(request: HttpRequest, election_id: UUID) -> HttpResponse:
    response = redirect(f"{reverse('voting:code')}?left")
    others: list[UUID] = []
    if session.is_shared(request, election_id):
        with suppress(InterfaceError, OperationalError):  # The cookie ends even then.
            if found := live_credential(session.credential_of(request, election_id)):
                others = [entry.election_id for entry in entries_opened(found)]
    session.end(request, response, election_id, others)
    return response


def _enter(credential: Credential) -> HttpResponse:
    """In a selection, to the first ballot that waits, or else to the page of them all."""
    election = credential.entry.election
    response = redirect("voting:ballot", election.pk)
    if credential.joint:
        opened = Ballots.among(entries_opened(credential))
        if opened.next:
            response = redirect("voting:ballot", opened.next.election_id)
        elif len(opened.entries) > 1:
            response = redirect("voting:ballots", opened.entries[0].election_id)
    session.start(response, election, credential.digest)
    return response


@require_safe
@never_cache
def ballots(request: HttpRequest, election_id: UUID) -> HttpResponse:
    """Which of a member's ballots in this list's selection are cast."""
    entry = casting.opened_entry(election_id, session.credential_of(request, election_id))
    opened = Ballots.among(entry.opened_with if entry else [])
    if entry is None or entry not in opened.entries or not entry.election.is_joint:
        return redirect("voting:ballot", election_id)
    context = {"election": entry.election, "voter": entry, "ballots": opened}
    return render(request, "vote/voting/ballots.html", context)


@csrf_exempt  # It stores nothing, and a stale token must not cost a voter their ranking.
@voters_form
@survives_outage
def ballot(request: HttpRequest, election_id: UUID) -> HttpResponse:
    if _filled_in_elsewhere(request):
        return redirect("voting:ballot", election_id)
    credential = session.credential_of(request, election_id)
    form = CodeForm(request.POST, address=client_address(request), election_id=election_id)
    has_code = bool(request.POST.get("code"))
    if has_code:
        credential = form.cleaned_data["code"].digest if form.is_valid() else ""
    entry = casting.find_voter(election_id=election_id, credential=credential)
    if entry is None:
        return _ask_for_code(request, election_id, form if "code" in request.POST else None)
    if _begun_by_another(request, entry):
        response = _hold_for_its_owner(request, entry)
    elif entry.election.accepts_ballots(timezone.now()):
        response = _page_for(request, entry.election, entry).respond()
    else:
        response = _not_open(request, entry)
    if has_code or request.method == "GET":
        session.start(response, entry.election, credential)
    return response


@csrf_exempt  # Checked below, where a failure can keep the ranking.
@voters_form
@survives_outage
def cast(request: HttpRequest, election_id: UUID) -> HttpResponse:
    if request.method != "POST" or _filled_in_elsewhere(request):
        return redirect("voting:ballot", election_id)
    credential = session.credential_of(request, election_id)
    if answer := _cast(request, election_id, credential):
        entry, outcome = answer.entry, answer.outcome
    else:
        entry, outcome = casting.find_voter(election_id=election_id, credential=credential), None
    if entry is None:
        return _ask_for_code(request, election_id)

    if answer and outcome == casting.Outcome.CAST:
        return _receipt(request, entry, answer)
    if outcome == casting.Outcome.REPLACED:
        context = {"election": entry.election, "entry": entry}
        return render(request, "vote/voting/replaced.html", context, status=409)
    if _begun_by_another(request, entry):
        return _hold_for_its_owner(request, entry)
    if not entry.election.accepts_ballots(timezone.now()):
        return _not_open(request, entry)

    page = _page_for(request, entry.election, entry)
    if outcome == casting.Outcome.OUT_OF_DATE:
        page.notices.append(
            _(
                "This ballot has not been cast, because you cast another after this page was "
                "shown. If this is the one you want, check it and cast it again."
            )
        )
    else:
        page.notices.insert(
            0, _("The page had expired, so nothing was changed. Check your ballot and cast it.")
        )
    return page.review(status=409)


@form_page
@election_view(OFFICER)
def preview(request: HttpRequest, election: Election) -> HttpResponse:
    if request.POST.get("act") == "cast":
        return render(request, "vote/voting/preview_end.html", {"preview": True})
    return _page_for(request, election, None).respond()


def _page_for(request: HttpRequest, election: Election, entry: RollEntry | None) -> BallotPage:
    return (verifiable.page_for if election.is_verifiable else BallotPage)(request, election, entry)


def _cast(request: HttpRequest, election_id: UUID, credential: str) -> casting.Answer | None:
    """None if the form cannot be taken at all."""
    if not credential or not _passes_csrf_check(request):
        return None
    submission = _submission(request)
    if verifiable.is_cast_here(request):
        return verifiable.cast(request, election_id, credential, submission)
    if submission is None:
        return None
    return casting.cast_ballot(
        election_id=election_id, credential=credential, submission=submission
    )


def _receipt(request: HttpRequest, entry: RollEntry, answer: casting.Answer) -> HttpResponse:
    context = {
        "election": entry.election,
        "entry": entry,
        "tracker": answer.tracker,
        "replaces": answer.replaces,
        "receipt": answer.receipt,
        "can_vote": entry.election.accepts_ballots(timezone.now()),
    }
    return render(request, "vote/voting/receipt.html", context)


def _submission(request: HttpRequest) -> casting.Submission | None:
    ranking = read_ranking(request.POST.get("ranking", "missing"))
    value, revision = request.POST.get("value", ""), request.POST.get("revision", "")
    if ranking is None or not re.fullmatch("[0-9a-f]{32} [0-9]{1,9}", f"{value} {revision}"):
        return None
    return casting.Submission(ranking, value, request.POST.get("entry", ""), int(revision))


def _passes_csrf_check(request: HttpRequest) -> bool:
    # Django has no function for this. Its middleware checks any view that is not exempt.
    return CsrfViewMiddleware(_nothing).process_view(request, _nothing, (), {}) is None


def _nothing(request: HttpRequest) -> HttpResponse:
    return HttpResponse()


def _filled_in_elsewhere(request: HttpRequest) -> bool:
    """Another site must not get its own ranking shown as the voter's."""
    return request.method == "POST" and request.headers.get("Sec-Fetch-Site") == "cross-site"


def _carried(request: HttpRequest) -> dict[str, str]:
    """The fields with which an interrupted voter takes up where they were."""
    fields = {name: request.POST[name] for name in CARRIED if name in request.POST}
    if fields and ("value" in request.POST or request.POST.get("act") in ("review", "cast")):
        fields["act"] = "review"
    return fields


def _ask_for_code(
    request: HttpRequest, election_id: UUID, form: CodeForm | None = None
) -> HttpResponse:
    election = get_object_or_404(Election.objects.only("pk"), pk=election_id)
    credential = session.credential_of(request, election_id)
    if form is not None:
        credential = form.cleaned_data["code"].digest if form.is_valid() else ""
    if (entry := casting.opened_entry(election_id, credential)) and entry.struck_at:
        struck = {"election": entry.election, "voter": entry}
        return render(request, "vote/voting/struck.html", struck, status=403)
    context = {"form": form or CodeForm(), "election_id": election.pk, "carried": _carried(request)}
    context["contact_for"] = election.pk
    page = render(request, "vote/voting/code.html", context, status=403 if request.POST else 200)
    return with_retry_after(page, form)


def _begun_by_another(request: HttpRequest, entry: RollEntry) -> bool:
    return (request.POST or request.GET).get("entry", str(entry.pk)) != str(entry.pk)


def _hold_for_its_owner(request: HttpRequest, entry: RollEntry) -> HttpResponse:
    """A ranking is never shown to another member, or cast as theirs. Its owner's code goes on."""
    context = {
        "form": CodeForm(),
        "election_id": entry.election_id,
        "carried": _carried(request),
        "contact_for": entry.election_id,
        "now_voting": entry,
    }
    return render(request, "vote/voting/code.html", context, status=409)


def _not_open(request: HttpRequest, entry: RollEntry) -> HttpResponse:
    election, carried = entry.election, _carried(request)
    context: dict[str, object] = {"election": election, "entry": entry, "carried": carried}
    context["by_post"] = counts_by_post(entry)
    if election.state == Election.State.FROZEN:
        context["published"] = election.versions.exclude(published_at=None).exists()
        context["set_aside"] = BadEnvelope.objects.filter(entry=entry).exists()
    return render(request, "vote/voting/not_open.html", context, status=409 if carried else 200)


@voters_form
def look_up(request: HttpRequest, election_id: UUID) -> HttpResponse:
    """Open to all, and by POST, so that no access log puts a tracker beside a voter."""
    votes = Election.objects.filter(source=Election.Source.VOTE, opened_at__isnull=False)
    election = get_object_or_404(votes, pk=election_id)
    if election.is_verifiable:
        return trackers.look_up(request, election)
    form = TrackerForm(posted(request))
    context = {"election": election, "form": form, "opening": status.reconciliation(election)}
    if form.is_valid():
        tracker = form.cleaned_data["tracker"]
        context |= {"tracker": tracker, "found": status.tracker_was_counted(election, tracker)}
    return render(request, "vote/voting/tracker.html", context)
