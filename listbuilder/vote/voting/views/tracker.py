from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from listbuilder.core.form_pages import form_page, posted
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting import status
from listbuilder.vote.voting.forms import TrackerForm


@form_page
@sensitive_post_parameters()
@never_cache
def look_up(request: HttpRequest, election_id: UUID) -> HttpResponse:
    """Open to all, and by POST, so that no access log puts a tracker beside a voter."""
    votes = Election.objects.filter(source=Election.Source.VOTE, opened_at__isnull=False)
    election = get_object_or_404(votes, pk=election_id)
    form = TrackerForm(posted(request))
    context = {"election": election, "form": form, "opening": status.reconciliation(election)}
    if form.is_valid():
        tracker = form.cleaned_data["tracker"]
        context |= {"tracker": tracker, "found": status.tracker_was_counted(election, tracker)}
    return render(request, "vote/voting/tracker.html", context)
