from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step
from listbuilder.vote.paper.status import lacks_second_typist, without_email


def steps(election: Election) -> Iterator[Step]:
    if count := without_email(election).count():
        hint = _("Members without an e-mail address: %(count)d. Each needs a letter to vote.")
        url = reverse("paper:letters", args=[election.pk])
        yield Step(72, _("Print letters"), url, Status.OPTIONAL, hint % {"count": count})
    if election.uses_paper and lacks_second_typist(election):
        hint = _("Two people must type each postal vote. Invite a clerk, now or later.")
        url = reverse("office:people", args=[election.pk])
        yield Step(74, _("Postal votes"), url, Status.OPTIONAL, hint)
