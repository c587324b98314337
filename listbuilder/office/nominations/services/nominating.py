"""The call for nominations, standing and seconding, and the officers' decision."""

from collections.abc import Collection, Mapping
from datetime import datetime, timedelta
from uuid import UUID, uuid4

from django.db import transaction
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from counting.names import name_key
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.office.nominations import events, selectors
from listbuilder.office.nominations.models import Call, CopiedPromise, Nomination, Participant
from listbuilder.office.nominations.services.linking import same_member_in, tell, tell_officers
from listbuilder.party.members.models import User
from listbuilder.setup.balance.models import Tag
from listbuilder.setup.candidates.models import Candidate, Photo
from listbuilder.setup.candidates.services import add_candidates, change_candidate
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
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
    if before and seconders > before.seconders and selectors.nominations_of(election).exists():
        raise Refusal(_("Somebody has stood already, so the number of seconders cannot go up."))
    call = Call(election=election, opens_at=opens_at, closes_at=closes_at, seconders=seconders)
    call.save()
    start, end = election.local_time(opens_at), election.local_time(closes_at)
    record(election.pk, events.CallSet(opens_at, closes_at, seconders, start, end), actor=officer)
    return call


@transaction.atomic
def end_call(*, election: Election, officer: User, reason: str) -> None:
    """Close now. If nobody has stood, the election is as if it had never had nominations."""
    begin_act(election, officer, Election.State.SETUP)
    call = Call.of(election)
    if call is None or call.has_closed:
        return
    if selectors.nominations_of(election).exists():
        call.closes_at = timezone.now()
        call.save()
    else:
        call.delete()
    record(election.pk, events.CallEnded(reason), actor=officer)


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
    if call := selectors.open_call(election):
        return call
    raise Refusal(_("Nominations are not open."))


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
    statement_second: str | None = None,
    tag_ids: Collection[int] = (),
    portrait: bytes | None = None,
    remove_photo: bool = False,
    answers: Mapping[str, str] | None = None,
) -> bool:
    """Make or change a nomination, and say whether that changed anything. The ballot stays."""
    election = begin_own_act(participant)
    call = require_open(election)
    if participant.candidate is None and selectors.entry_of(participant) is None:
        raise Refusal(_("Only a member on this election’s roll can stand."))
    before = selectors.latest_words(participant)
    if portrait is None and not remove_photo:
        portrait = portrait_of(before)
    held_second = before.statement_second if before else ""
    second = held_second if statement_second is None else statement_second
    tags = list(election.tags.filter(pk__in=tag_ids))
    earlier = before.given_answers() if before else {}
    asked = {str(question.pk) for question in election.questions.all()}
    given = {
        pk: text for pk, text in {**earlier, **(answers or {})}.items() if text and pk in asked
    }
    nomination = selectors.nomination_of(participant) or Nomination(participant=participant)
    was_waiting = nomination.revision > 0 and nomination.state == Nomination.State.WAITING
    if before and nomination.state != Nomination.State.REFUSED:
        held = (before.name, before.statement, portrait_of(before), list(before.tags.all()))
        if held == (name, statement, portrait, tags) and (given, second) == (earlier, held_second):
            _note_promises(participant, tags)
            return False

    if nomination.photo:
        nomination.photo.delete()
    nomination.photo = Photo.objects.create(election=election, data=portrait) if portrait else None
    nomination.name, nomination.statement, nomination.answers = name, statement, given
    nomination.statement_second = second
    nomination.state, nomination.reason = Nomination.State.WAITING, ""
    nomination.revision += 1
    nomination.save()
    nomination.tags.set(tags)
    _note_promises(participant, tags)
    event = events.Edited(name) if before else events.Stood(name)
    record(election.pk, event, actor=participant)
    if not was_waiting and not selectors.seconders_missing(nomination, call):
        tell_officers(participant, READY_MAIL)
    return True


def stand_there_too(*, participant: Participant, election: Election) -> None:
    """Send the same nomination to another of the selection's lists. Hold the selection's lock.

    A tag or an answer goes along only if that list gives it the same readers.
    """
    there, words = same_member_in(election, participant), selectors.latest_words(participant)
    if there and selectors.latest_words(there):
        return
    if there is None or words is None or selectors.name_is_taken(words.name, there):
        raise Refusal(_stand_there_first(election))
    given, held = words.given_answers(), {(name_key(t.name), t.public) for t in words.tags.all()}
    texts = {(q.text, q.public): given.get(str(q.pk)) for q in participant.election.questions.all()}
    answers = {q: texts.get((q.text, q.public)) or "" for q in election.questions.all()}
    if any(question.required and not text for question, text in answers.items()):
        raise Refusal(_stand_there_first(election))
    stand(
        participant=there,
        name=words.name,
        statement=words.statement,
        statement_second=words.statement_second,
        tag_ids=[tag.pk for tag in election.tags.all() if (name_key(tag.name), tag.public) in held],
        portrait=portrait_of(words),
        answers={str(question.pk): text for question, text in answers.items()},
    )


def _stand_there_first(election: Election) -> str:
    text = _("Untick “%(name)s”. You can stand for that list on its own page.")
    return text % {"name": election.shown_list_name}


STATEMENT_MAIL = "statement_notice"


@transaction.atomic
def write_statement(
    *,
    participant: Participant,
    statement: str,
    statement_second: str | None = None,
    portrait: bytes | None,
    remove_photo: bool,
    answers: Mapping[str, str],
) -> None:
    """It needs no approval, which a late change could use to hold up the opening."""
    election = begin_own_act(participant)
    candidate = require_own_statement(participant)
    change_candidate(
        candidate=candidate,
        officer=None,
        author=participant,
        name=candidate.name,
        statement=statement,
        statement_second=statement_second,
        portrait=portrait,
        remove_photo=remove_photo,
        answers=answers,
    )
    last_hour = Mail.objects.filter(
        election_id=election.pk,
        kind=STATEMENT_MAIL,
        arguments__participant_id=str(participant.pk),
        created_at__gt=timezone.now() - timedelta(hours=1),
    )
    if not last_hour.exists():
        tell_officers(participant, STATEMENT_MAIL)


def require_own_statement(participant: Participant) -> Candidate:
    if participant.candidate and selectors.writes_own_statement(participant):
        return participant.candidate
    raise Refusal(_("Your statement cannot be changed here now."))


@transaction.atomic
def second(*, participant: Participant, nomination: Nomination) -> None:
    """Seconding again changes nothing."""
    election = begin_own_act(participant)
    call = require_open(election)
    if selectors.entry_of(participant) is None:
        raise Refusal(_("Only a member on this election’s roll can second."))
    if nomination.participant_id == participant.pk:
        raise Refusal(_("You cannot second yourself."))
    if nomination.seconds.filter(seconder=participant).exists():
        return
    if not selectors.seeking_seconders(call).filter(pk=nomination.pk).exists():
        raise Refusal(_("This nominee no longer needs seconders."))
    nomination.seconds.create(seconder=participant)
    record(election.pk, events.Seconded(nomination.name), actor=participant)
    if not selectors.seconders_missing(nomination, call):
        tell(nomination.participant, "nomination_seconded")
        tell_officers(nomination.participant, READY_MAIL)


def _note_promises(participant: Participant, ticked: list[Tag]) -> None:
    """Only ticking a tag that is public ends a promise: a change that drops it may be refused."""
    public = [tag for tag in ticked if tag.public]
    CopiedPromise.objects.filter(candidate=participant.candidate, tag__in=public).delete()
    if nomination := selectors.nomination_of(participant):
        nomination.promised_private.remove(*public)
        nomination.promised_private.add(*(tag for tag in ticked if not tag.public))


def portrait_of(words: Nomination | Candidate | None) -> bytes | None:
    return bytes(words.photo.data) if words and words.photo else None


@transaction.atomic
def approve(*, nomination: Nomination, officer: User, revision: int, name: str = "") -> None:
    """Put on the ballot the `revision` that the officer read. It can undo a refusal.

    `name` replaces the nominee's own only if somebody else is on the ballot under that.
    """
    if selection := nomination.participant.election.selection:
        selection.lock()  # Of two approvals of one member at once, the second must see the first.
    election = _begin(nomination, officer, revision, Nomination.State.REFUSED)
    participant = nomination.participant
    if name and selectors.name_is_taken(nomination.name, participant):
        nomination.name = name
    if participant.candidate is None:
        if selectors.entry_of(participant) is None:
            raise Refusal(_("This nominee is no longer on the roll."))
        if selectors.seconders_missing(nomination, Call.objects.get(election=election)):
            raise Refusal(_("This nominee does not have enough seconders."))
        names = [nomination.name]
        (participant.candidate,) = add_candidates(election=election, officer=officer, names=names)
        participant.save(update_fields=["candidate"])
        if selection:
            participant.candidate.person = _person_of(participant)
            participant.candidate.save(update_fields=["person"])
    candidate, portrait = participant.candidate, portrait_of(nomination)
    change_candidate(
        candidate=candidate,
        officer=officer,
        name=nomination.name,
        statement=nomination.statement,
        statement_second=nomination.statement_second,
        portrait=portrait,
        remove_photo=portrait is None,
        answers={
            str(q.pk): nomination.answers.get(str(q.pk), "") for q in election.questions.all()
        },
    )
    candidate.tags.set(nomination.tags.all())
    _decide(nomination, Nomination.State.APPROVED, "")
    record(election.pk, events.Approved(nomination.name), actor=officer)


def _person_of(participant: Participant) -> UUID:
    """One member is one person in all the lists of a selection."""
    known = Participant.objects.filter(
        election__selection=participant.election.selection_id,
        number=participant.number,
        candidate__person__isnull=False,
    )
    return known.values_list("candidate__person", flat=True).first() or uuid4()


@transaction.atomic
def refuse(*, nomination: Nomination, officer: User, revision: int, reason: str) -> None:
    """If it was a candidate's change, they stay on the ballot as they were."""
    election = _begin(nomination, officer, revision)
    if not reason.strip():
        raise Refusal(_("Give a reason."))
    _decide(nomination, Nomination.State.REFUSED, reason)
    record(election.pk, events.Refused(nomination.name, reason), actor=officer)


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
    nomination.save(update_fields=["state", "reason", "name"])
    tell(nomination.participant, "nomination_decided")
