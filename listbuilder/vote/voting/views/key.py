"""The officers' page for the key, before voting opens."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import form_page
from listbuilder.setup.elections.access import OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting import checklist, status
from listbuilder.vote.voting.services import keys
from listbuilder.vote.voting.views.files import share_file


@form_page
@election_view(OFFICER)
def key(request: HttpRequest, election: Election) -> HttpResponse:
    if request.method == "POST":
        keys.make_key(election=election, officer=signed_in(request), seen=request.POST.get("seen"))
        return redirect("voting:key", election.pk)
    if election.state != Election.State.SETUP:
        return redirect("voting:box", election.pk)
    box = status.box_of(election)
    context = {
        "election": election,
        "box": box,
        "step": checklist.key_step(election),
        "obstacle": checklist.why_no_key(election),
        "fault": checklist.why_new_key(election, box) if box else "",
        "trustees": status.trustees_of(election),
        "shares": box.shares.select_related("trustee") if box else [],
    }
    return render(request, "vote/voting/key.html", context)


@require_POST
@election_view(OFFICER)
def download(request: HttpRequest, election: Election) -> HttpResponse:
    officer = signed_in(request)
    return share_file(election, keys.download_key(election=election, officer=officer), officer)
