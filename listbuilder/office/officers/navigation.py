from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, roles_of
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    roles = roles_of(request.user, election)
    voting = election.source == Election.Source.VOTE
    if roles - {CLERK} and voting:
        # A page without a tab of its own is one of the overview's tasks.
        overview = reverse("office:overview", args=[election.pk])
        yield Tab(5, _("Overview"), overview, also=(overview.removesuffix("overview/"),))
    if not roles.isdisjoint([OFFICER, AUDITOR]):
        if voting:
            yield Tab(6, _("Candidates"), reverse("candidates:list", args=[election.pk]))
        yield Tab(90, _("People"), reverse("office:people", args=[election.pk]))
        yield Tab(95, _("Log"), reverse("office:log", args=[election.pk]))
