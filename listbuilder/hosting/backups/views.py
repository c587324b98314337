"""The page on which an officer resumes a paused vote."""

from typing import Any
from zoneinfo import ZoneInfo

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.core.mail.services import server_status
from listbuilder.hosting.backups.models import Restoration
from listbuilder.hosting.backups.services import (
    deadline_has_passed,
    resume_voting,
    resumed_together,
)
from listbuilder.setup.elections.access import OFFICER, election_view, national_roles, signed_in
from listbuilder.setup.elections.forms import LocalTimesForm
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.vote.voting.shared_key import key_url
from listbuilder.vote.voting.status import lacks_key, turnouts


class ResumingForm(LocalTimesForm):
    tell_the_roll = forms.BooleanField(
        label=_("Tell everybody on the roll that later votes must be cast again"),
        help_text=_(
            "Each gets an e-mail with a new link, which also says whether their ballot is in the "
            "box. Leave this out only if the server was stopped before the backup was made."
        ),
        required=False,
        initial=True,
    )

    def __init__(self, data: Any = None, *, election: Election) -> None:
        super().__init__(data)
        self.zone = ZoneInfo(election.time_zone)
        if election.in_hall:
            del self.fields["tell_the_roll"]
        self.add_moment(
            "closes",
            date_label=gettext("New closing date"),
            time_label=gettext("New closing time"),
            required=any(map(deadline_has_passed, resumed_together(election))),
        )

    def clean(self) -> dict[str, Any]:
        return {
            "closes_at": self.read_moment("closes", self.zone),
            "tell_the_roll": self.cleaned_data.get("tell_the_roll", False),
        }


@form_page
@election_view(OFFICER)
def resume(request: HttpRequest, election: Election) -> HttpResponse:
    if election.state != Election.State.PAUSED:  # a double click, or another officer came first
        return redirect(election)
    selection = election.selection if election.is_joint else None
    if selection and OFFICER not in national_roles(request.user, selection):
        raise Refusal(gettext("A national officer resumes all the lists together."))
    paused = resumed_together(election)
    form = ResumingForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            officer = signed_in(request)
            resume_voting(election=election, officer=officer, **form.cleaned_data)
            messages.success(request, _("Voting is open again."))
            return redirect(selection or election)
    figures = turnouts(paused)
    unmailed = RollEntry.objects.filter(
        election__in=paused, roll__published=True, struck_at=None, email=""
    )
    context = {
        "election": election,
        "form": form,
        "restoration": Restoration.of(election),
        "turnout": figures.get(election.pk),
        "lacks_key": lacks_key(election),
        "passed": any(map(deadline_has_passed, paused)),
        "lists": [(each, figures[each.pk]) for each in paused if selection],
        "box_url": key_url(election, "box"),
        "without_email": unmailed.values("number").distinct().count(),
        "server": server_status(),
    }
    return render(request, "hosting/backups/resume.html", context)
