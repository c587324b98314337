"""The officers approve or refuse a nomination, or a candidate's change to one."""

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations import events
from listbuilder.office.nominations.models import Call, Nomination
from listbuilder.office.nominations.selectors import entry_of, seconders_missing
from listbuilder.office.nominations.services.standing import portrait_of
from listbuilder.office.nominations.services.telling import tell
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.services.entering import add_candidates, change_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act


@transaction.atomic
def approve(*, nomination: Nomination, officer: User, revision: int) -> None:
    """Put on the ballot what the officer read, which `revision` names. It can undo a refusal."""
    election = _begin(nomination, officer, revision, Nomination.State.REFUSED)
    participant = nomination.participant
    if participant.candidate is None:
        if entry_of(participant) is None:
            raise Refusal(_("This nominee is no longer on the roll."))
        if seconders_missing(nomination, Call.objects.get(election=election)):
            raise Refusal(_("This nominee does not have enough seconders."))
        names = [nomination.name]
        (participant.candidate,) = add_candidates(election=election, officer=officer, names=names)
        participant.save(update_fields=["candidate"])
    candidate, portrait = participant.candidate, portrait_of(nomination)
    change_candidate(
        candidate=candidate,
        officer=officer,
        name=nomination.name,
        statement=nomination.statement,
        portrait=portrait,
        remove_photo=portrait is None,
    )
    candidate.tags.set(nomination.tags.all())
    _decide(nomination, Nomination.State.APPROVED, "")
    record(election_id=election.pk, event=events.Approved(nomination.name), actor=officer)


@transaction.atomic
def refuse(*, nomination: Nomination, officer: User, revision: int, reason: str) -> None:
    """If it was a candidate's change, they stay on the ballot as they were."""
    election = _begin(nomination, officer, revision)
    if not reason.strip():
        raise Refusal(_("Give a reason."))
    _decide(nomination, Nomination.State.REFUSED, reason)
    record(election_id=election.pk, event=events.Refused(nomination.name, reason), actor=officer)


def _begin(
    nomination: Nomination, officer: User, revision: int, *also: Nomination.State
) -> Election:
    election = nomination.participant.election
    begin_act(election, officer, Election.State.SETUP)
    nomination.refresh_from_db()
    nomination.participant.refresh_from_db()
    if nomination.state not in (Nomination.State.WAITING, *also):
        raise Refusal(_("This nomination has been decided or withdrawn in the meantime."))
    if nomination.revision != revision:
        raise Refusal(_("The nominee changed this after you opened the page. Read it again."))
    return election


def _decide(nomination: Nomination, state: Nomination.State, reason: str) -> None:
    nomination.state, nomination.reason = state, reason
    nomination.save(update_fields=["state", "reason"])
    tell(nomination.participant, "nomination_decided")
