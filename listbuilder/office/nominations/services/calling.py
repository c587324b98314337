"""The officers set the dates of nominations, and tell the roll."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations import events
from listbuilder.office.nominations.models import Call
from listbuilder.office.nominations.selectors import nominations_of, open_call
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.rolls.services.drawing import roll_problem
from listbuilder.setup.rolls.services.mailing import mail_the_roll

CALL_MAIL = "nomination_call"


@transaction.atomic
def set_call(
    *,
    election: Election,
    officer: User,
    opens_at: datetime | None,
    closes_at: datetime,
    seconders: int,
) -> Call:
    """Without `opens_at` they open now. A later `closes_at` opens closed nominations again."""
    begin_act(election, officer, Election.State.SETUP)
    if election.source != Election.Source.VOTE:
        raise Refusal(_("This election’s candidates come from a file."))
    before, now = Call.of(election), timezone.now()
    opens_at = before.opens_at if before and before.has_opened else opens_at or now
    if closes_at <= max(opens_at, now):
        raise Refusal(_("Nominations must close in the future, and after they have opened."))
    if election.opens_at and not election.opening_missed and closes_at >= election.opens_at:
        raise Refusal(
            _("Nominations must close before voting opens on %(time)s.")
            % {"time": election.local_time(election.opens_at)}
        )
    if before and seconders > before.seconders and nominations_of(election).exists():
        raise Refusal(_("Somebody has stood already, so the number of seconders cannot go up."))
    call = Call(election=election, opens_at=opens_at, closes_at=closes_at, seconders=seconders)
    call.save()
    start, end = election.local_time(opens_at), election.local_time(closes_at)
    event = events.CallSet(opens_at, closes_at, seconders, start, end)
    record(election_id=election.pk, event=event, actor=officer)
    return call


@transaction.atomic
def end_call(*, election: Election, officer: User, reason: str) -> None:
    """Close now. If nobody has stood, the election is as if it had never had nominations."""
    begin_act(election, officer, Election.State.SETUP)
    call = Call.of(election)
    if call is None or call.has_closed:
        return
    if nominations_of(election).exists():
        call.closes_at = timezone.now()
        call.save()
    else:
        call.delete()
    record(election_id=election.pk, event=events.CallEnded(reason), actor=officer)


@transaction.atomic
def mail_call(*, election: Election, officer: User, sent_before: int) -> None:
    """`sent_before` is the number of such mailings that the officer saw, so a form works once."""
    begin_act(election, officer, Election.State.SETUP)
    require_open(election)
    if problem := roll_problem(election):
        raise Refusal(problem)
    if calls_mailed(election) == sent_before:
        mail_the_roll(election=election, kind=CALL_MAIL, actor=officer)


def calls_mailed(election: Election) -> int:
    return election.mailings.filter(kind=CALL_MAIL).count()


def require_open(election: Election) -> Call:
    if call := open_call(election):
        return call
    raise Refusal(_("Nominations are not open."))
