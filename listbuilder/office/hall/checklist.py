from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.office.hall.address import phones_can_reach, typed_address
from listbuilder.office.hall.selectors import attendance, awaiting_slips
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step


def steps(election: Election) -> Iterator[Step]:
    """Neither step blocks: the desk stays open, and one laptop can be the hall's voting booth."""
    if not election.in_hall:
        return
    figures, waiting = attendance(election), awaiting_slips(election).count()
    hint = _("Checked in: %(present)d of %(roll)d. The desk stays open during the vote.") % figures
    if waiting:
        hint = _("Delegates who still need their slip: %(count)d.") % {"count": waiting}
    status = Status.DONE if figures["present"] and not waiting else Status.TO_DO
    yield Step(
        70, _("Check in the delegates"), reverse("hall:desk", args=[election.pk]), status, hint
    )
    if not phones_can_reach():
        hint = _("The slips would say %(address)s, which works only on this computer.")
        yield Step(
            69,
            _("Give the server an address that phones can reach"),
            reverse("hall:home", args=[election.pk]),
            Status.TO_DO,
            hint % {"address": typed_address()},
        )
