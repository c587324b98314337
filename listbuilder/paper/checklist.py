from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.elections.access import OFFICER
from listbuilder.elections.models import Election
from listbuilder.elections.steps import Status, Step
from listbuilder.paper.status import without_email


def steps(election: Election) -> Iterator[Step]:
    if count := without_email(election).count():
        hint = _("Members without an e-mail address: %(count)d. Each needs a letter to vote.")
        url = reverse("paper:letters", args=[election.pk])
        yield Step(72, _("Print letters"), url, Status.OPTIONAL, hint % {"count": count})
    if election.uses_paper and election.roles.filter(kind=OFFICER).count() < 2:
        hint = _("Two officers must type each postal vote. Invite the second now or later.")
        url = reverse("office:people", args=[election.pk])
        yield Step(74, _("Postal votes"), url, Status.OPTIONAL, hint)
