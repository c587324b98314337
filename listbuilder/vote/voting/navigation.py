from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE, roles_of
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    if election.source != Election.Source.VOTE:
        return
    roles = getattr(request, "roles", None) or roles_of(request.user, election)
    if election.state != Election.State.SETUP and not roles.isdisjoint([OFFICER, AUDITOR]):
        yield Tab(50, _("Ballot box"), reverse("voting:box", args=[election.pk]))
    if TRUSTEE in roles:
        yield Tab(55, _("Your share"), reverse("voting:share", args=[election.pk]))
