"""A trustee's one page, which always shows the next thing to do with their share."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters, sensitive_variables
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import form_page
from listbuilder.setup.elections.access import TRUSTEE, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.forms import ShareForm
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Share
from listbuilder.vote.voting.services import keys
from listbuilder.vote.voting.views.files import share_file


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
        "election": election,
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
    context = {"election": election, "words": words.split()}
    return render(request, "vote/voting/share_words.html", context)
