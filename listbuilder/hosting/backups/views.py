from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.mail.selectors import server_status
from listbuilder.hosting.backups.forms import ResumingForm
from listbuilder.hosting.backups.models import Restoration
from listbuilder.hosting.backups.services import resuming
from listbuilder.setup.elections.access import OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.status import lacks_key, turnout


@form_page
@election_view(OFFICER)
def resume(request: HttpRequest, election: Election) -> HttpResponse:
    if election.state != Election.State.PAUSED:  # a double click, or another officer came first
        return redirect(election)
    form = ResumingForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            officer = signed_in(request)
            resuming.resume_voting(election=election, officer=officer, **form.cleaned_data)
            messages.success(request, _("Voting is open again."))
            return redirect(election)
    context = {
        "election": election,
        "form": form,
        "restoration": Restoration.of(election),
        "turnout": turnout(election),
        "lacks_key": lacks_key(election),
        "passed": resuming.deadline_has_passed(election),
        "without_email": RollEntry.objects.of(election).filter(email="").count(),
        "server": server_status(),
    }
    return render(request, "hosting/backups/resume.html", context)
