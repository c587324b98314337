from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.office.nominations.models import Call
from listbuilder.setup.elections.access import AUDITOR, OFFICER, roles_of
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    if election.purged_at:
        return
    if Call.of(election) and not roles_of(request.user, election).isdisjoint([OFFICER, AUDITOR]):
        yield Tab(7, _("Nominations"), reverse("nominations:list", args=[election.pk]))
