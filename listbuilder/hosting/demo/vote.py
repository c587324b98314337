"""The page that leads a visitor through the demo's open vote."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.views.decorators.http import require_http_methods

from listbuilder.hosting.demo.scenarios.open_vote import TITLE, seed
from listbuilder.hosting.demo.seeding import demo_officer
from listbuilder.setup.elections.models import Election


@require_http_methods(["GET", "HEAD", "POST"])
def guide(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    election = Election.objects.filter(title=TITLE).order_by("created_at").last()
    if request.method == "POST":
        if election is None or election.state == Election.State.FROZEN:
            with translation.override(settings.LANGUAGE_CODE):  # It writes to the officers’ log.
                seed(demo_officer())
        return redirect("demo_vote")
    return render(request, "hosting/demo/vote.html", {"vote": election})
