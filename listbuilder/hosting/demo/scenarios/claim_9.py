"""The ballots on which the paper's count is not proportional, without the guard and with it."""

from dataclasses import replace

from django.utils.translation import gettext as _

from listbuilder.hosting.demo.counted import count_sample
from listbuilder.hosting.demo.samples import CLAIM_9
from listbuilder.party.members.models import User

ORDER = 20


def seed(officer: User) -> None:
    count_sample(CLAIM_9, officer=officer, guard=False)
    guarded = replace(
        CLAIM_9,
        title=_("The same 100 ballots, with the guard"),
        description=_("The guard gives B the place that those 36 ballots are owed."),
    )
    count_sample(guarded, officer=officer, guard=True)
