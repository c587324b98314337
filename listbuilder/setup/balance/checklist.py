from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.setup.balance.selectors import balance_of
from listbuilder.setup.balance.verdict import verdict_on
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.steps import Status, Step


def steps(election: Election) -> Iterator[Step]:
    balance = balance_of(election)
    verdict = verdict_on(balance, election)
    if balance is None:
        status = Status.OPTIONAL
        hint = _("Quotas, fixed places, Re-Open Nominations and the length of the list.")
    elif verdict.problem:
        status, hint = Status.TO_DO, _("These candidates cannot meet the rules.")
    elif verdict.undecided:
        status, hint = Status.DONE, _("Only the count will show whether the rules can be met.")
    elif verdict.in_part:
        status, hint = Status.DONE, _("These candidates can meet a soft rule only in part.")
    else:
        status, hint = Status.DONE, _("These candidates can meet the rules.")
    yield Step(
        order=35,
        title=_("Balance rules"),
        url=reverse("balance:rules", args=[election.pk]),
        status=status,
        hint=hint,
        blockers=(verdict.problem,) if verdict.problem else (),
    )
