"""One call for nominations to the members of all the lists."""

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.errors import Refusal
from listbuilder.office.nominations.selectors import open_call
from listbuilder.office.nominations.services.nominating import CALL_MAIL, end_call
from listbuilder.office.selections.shared import SHARED_CALL, refusal_in
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_selection_act
from listbuilder.setup.rolls.models import Mailing
from listbuilder.setup.rolls.services.drawing import roll_problem
from listbuilder.setup.rolls.services.mailing import mail_the_roll


def calls_mailed(selection: Selection) -> int:
    return Mailing.objects.filter(election__selection=selection, kind=CALL_MAIL).count()


@transaction.atomic
def mail_call(*, selection: Selection, officer: User, sent_before: int) -> None:
    """One mail for each member. `sent_before` is `calls_mailed` as the officer's page knew it."""
    joint = [each for each in begin_selection_act(selection, officer) if each.is_joint]
    lists = [election for election in joint if open_call(election)]
    if not lists:
        raise Refusal(_("Nominations are not open."))
    if calls_mailed(selection) != sent_before:
        raise Refusal(_("The call has been mailed since you opened this page."))
    for election in lists:
        if problem := roll_problem(election):
            raise refusal_in(election, problem)
        mail_the_roll(election=election, kind=CALL_MAIL, actor=officer)


@transaction.atomic
def end_calls(*, selection: Selection, officer: User, reason: str) -> None:
    for election in begin_selection_act(selection, officer):
        if election.is_joint and election.state == Election.State.SETUP:
            end_call(election=election, officer=officer, reason=reason)
    selection.shared[SHARED_CALL.name] = {}
    selection.save()
