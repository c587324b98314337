from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.setup.elections.access import AUDITOR, OFFICER
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    """While a vote is being set up, the task list leads here."""
    roles: frozenset[str] = getattr(request, "roles", frozenset())
    if election.state != Election.State.SETUP and roles & {OFFICER, AUDITOR}:
        yield Tab(55, _("Balance"), reverse("balance:rules", args=[election.pk]))
