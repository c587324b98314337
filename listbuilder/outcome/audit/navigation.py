from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.setup.elections.access import AUDITOR, OFFICER
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    roles: frozenset[str] = getattr(request, "roles", frozenset())
    counted = election.state == Election.State.FROZEN
    if AUDITOR in roles or (OFFICER in roles and (counted or election.findings.exists())):
        yield Tab(70, _("Audit"), reverse("audit:audit", args=[election.pk]))
