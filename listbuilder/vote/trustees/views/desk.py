"""The trustee's page, and all that it fetches and sends, whether it is served or a local file."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any
from uuid import UUID

from django.conf import settings
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from counting import proofs
from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import View, attachment, form_page
from listbuilder.setup.elections.access import TRUSTEE, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.trustees import one_file, status
from listbuilder.vote.trustees.services import ceremony, tallying
from listbuilder.vote.trustees.status import BoxProgress, Progress
from listbuilder.vote.verifiable.models import Keyholder, Tally
from listbuilder.vote.verifiable.status import key_of

# Sixteen trustees' "deal" has sixteen sealed parts of at most 10,000 characters.
MAX_KEY_MESSAGE_BYTES = 200_000


@require_safe
@election_view(TRUSTEE)
def desk(request: HttpRequest, election: Election) -> HttpResponse:
    if not election.is_verifiable:
        return redirect("voting:share", election.pk)
    key = key_of(election)
    holder = key.holders.filter(trustee=signed_in(request)).first() if key else None
    context = {"path": holder and status.path_of(holder), "site": settings.PUBLIC_URL}
    return render(request, "vote/trustees/desk.html", context)


@require_safe
@election_view(TRUSTEE)
def as_file(request: HttpRequest, election: Election) -> HttpResponse:
    return attachment(one_file.NAME, one_file.build(), "application/octet-stream")


def holder_view(view: Callable[..., HttpResponse]) -> View:
    """Turn a route's `token` into the view's `holder`. No cookie counts, so any origin may ask."""

    @csrf_exempt
    @never_cache
    @wraps(view)
    def guarded(request: HttpRequest, token: str, **kwargs: Any) -> HttpResponse:
        if holder := status.holder_of(token):
            try:
                response = view(request, holder, **kwargs)
            except Refusal as refusal:
                response = JsonResponse({"refusal": str(refusal)}, status=409)
        else:
            gone = _(
                "This address does not work any more. The officers may have asked for a new key. "
                "Sign in and open “Your share” again."
            )
            response = JsonResponse({"refusal": gone}, status=404)
        response["Access-Control-Allow-Origin"] = "*"
        return response

    return guarded


@require_safe
@holder_view
def state(request: HttpRequest, holder: Keyholder) -> HttpResponse:
    progress = Progress(holder.key)
    key = progress.key
    return JsonResponse(
        {
            "title": status.title_of(key),
            "key": status.id_of(key),
            "ceremony": key.ceremony,
            "threshold": key.threshold,
            "number": holder.number,
            "stage": "over" if not progress.unfinished else "boxes" if progress.in_use else "key",
            "task": progress.key_task(holder),
            "trustees": [
                {
                    "number": each.number,
                    "name": str(each.trustee),
                    "steps": progress.steps[each.number],
                    "wanted": progress.is_wanted(each),
                    "confirmed": each.confirmed,
                }
                for each in progress.holders
            ],
            "lists": [_list(progress, box, holder) for box in progress.boxes],
        }
    )


def _list(progress: Progress, box: BoxProgress, holder: Keyholder) -> dict[str, object]:
    election, tally = box.election, box.tally
    return {
        "id": election.pk,
        "title": election.title,
        "over": election.state in Election.OVER,
        "fingerprint": election.freeze.fingerprint if hasattr(election, "freeze") else "",
        "phase": box.phase,
        "shuffled_by": tally.shuffled_by if tally else [],
        "decrypted_by": tally.decrypted_by if tally else [],
        "due": progress.is_due(box, holder),
        "checking": box.is_checking(holder.number),
        "problem": box.problem(holder.number),
        "obstacle": progress.obstacle(box),
    }


@require_POST
@holder_view
def key_message(request: HttpRequest, holder: Keyholder) -> HttpResponse:
    message = _body(request, MAX_KEY_MESSAGE_BYTES).decode(errors="replace")
    ceremony.take_key_message(holder=holder, message=message)
    return JsonResponse({})


@require_POST
@holder_view
def confirm(request: HttpRequest, holder: Keyholder) -> HttpResponse:
    fingerprint = _body(request, MAX_KEY_MESSAGE_BYTES).decode(errors="replace")
    ceremony.confirm_key(holder=holder, fingerprint=fingerprint)
    return JsonResponse({})


@form_page
@holder_view
def box(request: HttpRequest, holder: Keyholder, list_id: UUID) -> HttpResponse:
    """GET gives the record as one line of JSON, and then the archive. POST takes the answer."""
    if request.method == "POST":
        content = _body(request, proofs.MAX_MESSAGE_BYTES)
        tallying.receive(holder=holder, election_id=list_id, content=content)
        return JsonResponse({})
    progress = Progress(holder.key)
    found = progress.box_of(list_id)
    not_now = _("It is not your turn.")
    if found is None or not progress.may_act(found, holder):
        raise Refusal((found and progress.obstacle(found)) or not_now)
    # Only in the phase that was just allowed: the last shuffle may have been stored since.
    tally = Tally.objects.filter(election=list_id, phase=found.phase).first()
    if tally is None:
        raise Refusal(not_now)
    content = json.dumps(tally.record).encode() + b"\n" + bytes(tally.archive)
    return HttpResponse(content, "application/octet-stream")


def _body(request: HttpRequest, most: int) -> bytes:
    content = request.read(most + 1)
    if len(content) > most:
        raise Refusal(_("The message is too large."))
    return content
