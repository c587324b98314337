from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.outcome.comparisons.services import may_compare
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    if election.state != Election.State.FROZEN:
        return
    version = current_version(election)
    if version is not None and may_compare(version, getattr(request, "roles", frozenset())):
        yield Tab(65, _("Compare methods"), reverse("comparisons:compare", args=[election.pk]))
