"""What members do while nominations are open."""

from collections.abc import Collection

from django.db import transaction
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.nominations import events
from listbuilder.office.nominations.models import CopiedPromise, Nomination, Participant
from listbuilder.office.nominations.selectors import (
    entry_of,
    latest_words,
    nomination_of,
    seconders_missing,
    seeking_seconders,
)
from listbuilder.office.nominations.services.calling import require_open
from listbuilder.office.nominations.services.telling import tell, tell_officers
from listbuilder.setup.balance.models import Tag
from listbuilder.setup.candidates.models import Candidate, Photo
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act

READY_MAIL = "nomination_ready"


def begin_own_act(participant: Participant) -> Election:
    """Takes the election's lock, and notes the language in which to write to this person."""
    election = participant.election
    begin_act(election, None)
    participant.refresh_from_db()
    participant.election, participant.language = election, get_language() or ""
    participant.save(update_fields=["language"])
    return election


@transaction.atomic
def stand(
    *,
    participant: Participant,
    name: str,
    statement: str,
    tag_ids: Collection[int] = (),
    portrait: bytes | None = None,
    remove_photo: bool = False,
) -> bool:
    """Make or change a nomination, and say whether that changed anything. The ballot stays."""
    election = begin_own_act(participant)
    call = require_open(election)
    if participant.candidate is None and entry_of(participant) is None:
        raise Refusal(_("Only a member on this election’s roll can stand."))
    before = latest_words(participant)
    if portrait is None and not remove_photo:
        portrait = portrait_of(before)
    tags = list(election.tags.filter(pk__in=tag_ids))
    nomination = nomination_of(participant) or Nomination(participant=participant)
    was_waiting = nomination.revision > 0 and nomination.state == Nomination.State.WAITING
    if before and nomination.state != Nomination.State.REFUSED:
        held = (before.name, before.statement, portrait_of(before), list(before.tags.all()))
        if held == (name, statement, portrait, tags):
            _note_promises(participant, tags)
            return False

    if nomination.photo:
        nomination.photo.delete()
    nomination.photo = Photo.objects.create(election=election, data=portrait) if portrait else None
    nomination.name, nomination.statement = name, statement
    nomination.state, nomination.reason = Nomination.State.WAITING, ""
    nomination.revision += 1
    nomination.save()
    nomination.tags.set(tags)
    _note_promises(participant, tags)
    event = events.Edited(name) if before else events.Stood(name)
    record(election_id=election.pk, event=event, actor=participant)
    if not was_waiting and not seconders_missing(nomination, call):
        tell_officers(participant, READY_MAIL)
    return True


@transaction.atomic
def second(*, participant: Participant, nomination: Nomination) -> None:
    """Seconding again changes nothing."""
    election = begin_own_act(participant)
    call = require_open(election)
    if entry_of(participant) is None:
        raise Refusal(_("Only a member on this election’s roll can second."))
    if nomination.participant_id == participant.pk:
        raise Refusal(_("You cannot second yourself."))
    if nomination.seconds.filter(seconder=participant).exists():
        return
    if not seeking_seconders(call).filter(pk=nomination.pk).exists():
        raise Refusal(_("This nominee no longer needs seconders."))
    nomination.seconds.create(seconder=participant)
    record(election_id=election.pk, event=events.Seconded(nomination.name), actor=participant)
    if not seconders_missing(nomination, call):
        tell(nomination.participant, "nomination_seconded")
        tell_officers(nomination.participant, READY_MAIL)


def _note_promises(participant: Participant, ticked: list[Tag]) -> None:
    """Only ticking a tag that is public ends a promise: a change that drops it may be refused."""
    public = [tag for tag in ticked if tag.public]
    CopiedPromise.objects.filter(candidate=participant.candidate, tag__in=public).delete()
    if nomination := nomination_of(participant):
        nomination.promised_private.remove(*public)
        nomination.promised_private.add(*(tag for tag in ticked if not tag.public))


def portrait_of(words: Nomination | Candidate | None) -> bytes | None:
    return bytes(words.photo.data) if words and words.photo else None
