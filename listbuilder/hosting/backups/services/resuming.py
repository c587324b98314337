"""Letting a restored vote go on."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import send_again
from listbuilder.hosting.backups.events import VotingResumed
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import date_sentences
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.setup.rolls.services.mailing import INVITATION, REMINDER, mail_the_roll
from listbuilder.vote.voting.keyfolder import KeyFolder
from listbuilder.vote.voting.models import Box
from listbuilder.vote.voting.status import lacks_key

VOTE_AGAIN = "vote_again"


def deadline_has_passed(election: Election) -> bool:
    return election.closes_at is not None and election.closes_at <= timezone.now()


@transaction.atomic
def resume_voting(
    *, election: Election, officer: User, closes_at: datetime | None, tell_the_roll: bool
) -> None:
    """Without `closes_at`, the deadline stays as it is."""
    begin_act(election, officer, Election.State.PAUSED)
    if lacks_key(election):  # or members would vote into a box that may never open
        raise Refusal(_("Give the server its key back first."))
    if tell_the_roll and election.in_hall:
        raise Refusal(_("This vote is held in a hall, so no links are mailed."))
    old = election.closes_at
    if closes_at and old and closes_at < old:
        raise Refusal(
            _("The new deadline must be later than %(time)s.") % {"time": election.local_time(old)}
        )
    election.closes_at = closes_at or old
    if deadline_has_passed(election):
        raise Refusal(_("The deadline has passed. Set a new one."))
    election.state = Election.State.OPEN
    election.save(update_fields=["state", "closes_at"])
    _seal_again(election)
    _opening, plan = date_sentences(election)
    event = VotingResumed(old, election.closes_at, tell_the_roll, plan)
    record(election_id=election.pk, event=event, actor=officer)

    stopped = Mail.objects.filter(
        election_id=election.pk, state=Mail.State.FAILED, problem=Mail.Problem.CUT_OFF
    )
    if tell_the_roll:
        # The notice brings everybody a link, so it does these mails' work as well.
        stopped.filter(kind__in=[INVITATION, REMINDER, VOTE_AGAIN]).update(state=Mail.State.DROPPED)
        mail_the_roll(election=election, kind=VOTE_AGAIN, actor=officer)
    send_again(mails=stopped)


def _seal_again(election: Election) -> None:
    """The server holds no trustee's share while voting is open."""
    box = Box.objects.get(election=election)
    for share in box.shares.exclude(trustee=None):
        KeyFolder(election.pk).remove(share.digest)
    box.unlocked = False
    box.save(update_fields=["unlocked"])
