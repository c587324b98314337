from collections.abc import Iterator

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.core.design.tabs import Tab
from listbuilder.office.hall.selectors import desk_is_open
from listbuilder.setup.elections.access import CLERK, OFFICER
from listbuilder.setup.elections.models import Election


def election_tabs(request: HttpRequest, election: Election) -> Iterator[Tab]:
    roles = getattr(request, "roles", ()) if election.in_hall else ()
    if OFFICER in roles:
        yield Tab(15, _("Hall"), reverse("hall:home", args=[election.pk]))
    if (OFFICER in roles and desk_is_open(election)) or CLERK in roles:
        yield Tab(17, _("Desk"), reverse("hall:desk", args=[election.pk]))
