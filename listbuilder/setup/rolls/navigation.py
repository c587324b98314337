from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.setup.elections.access import AUDITOR, OFFICER
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    roles = getattr(request, "roles", ()) if election.source == Election.Source.VOTE else ()
    if OFFICER in roles or AUDITOR in roles:
        yield Tab(14, _("Roll"), reverse("rolls:roll", args=[election.pk]))
    if election.purged_at:
        return
    # All that a hall can mail is the result.
    if OFFICER in roles and (not election.in_hall or election.state == Election.State.FROZEN):
        yield Tab(16, _("Mail"), reverse("rolls:mail", args=[election.pk]))
