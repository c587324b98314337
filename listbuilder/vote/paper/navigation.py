from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper.status import without_email


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    roles = getattr(request, "roles", ()) if election.source == Election.Source.VOTE else ()
    before_close = election.state in Election.BEFORE_CLOSE
    if election.uses_paper and {OFFICER, AUDITOR, CLERK}.intersection(roles):
        yield Tab(18, _("Paper"), reverse("paper:overview", args=[election.pk]))
    elif OFFICER in roles and before_close and without_email(election).exists():
        yield Tab(18, _("Letters"), reverse("paper:letters", args=[election.pk]))
