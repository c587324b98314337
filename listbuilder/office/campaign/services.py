"""Questions, the advisory order, taking down a libel, and the links that members ask for."""

import re
from collections.abc import Collection, Mapping

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import send_mail
from listbuilder.office.campaign import events
from listbuilder.office.nominations.models import Nomination
from listbuilder.office.nominations.services.linking import tell
from listbuilder.party.members.models import User
from listbuilder.setup.balance.selectors import people_on_ballot
from listbuilder.setup.candidates.advice import advice_in_words, advised
from listbuilder.setup.candidates.models import Adviser, Answer, Candidate, Photo, Question
from listbuilder.setup.candidates.services import candidates_digest
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.rules import rule_values
from listbuilder.setup.elections.services import begin_act, change_rules
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.fresh_links import DAILY_PER_MEMBER, DAY, GAP

MAX_QUESTIONS = 20
LINK_MAIL = "booklet_link"
OMISSION = "[…]"
AFTER_THE_OPENING = [state for state in Election.State if state != Election.State.SETUP]


@transaction.atomic
def add_question(
    *, election: Election, officer: User, text: str, public: bool, required: bool = False
) -> Question:
    """Without a text, it asks which places they seek."""
    begin_act(election, officer, Election.State.SETUP)
    if election.questions.filter(text=text).exists():
        raise Refusal(_("This question is asked already."))
    if election.questions.count() >= MAX_QUESTIONS:
        raise Refusal(_("There can be at most %(limit)d questions.") % {"limit": MAX_QUESTIONS})
    question = election.questions.create(text=text, public=public, required=required)
    audience = _("public") if public else _("confidential")
    event = events.QuestionAdded(public, required, audience, str(question))
    record(election.pk, event, actor=officer)
    return question


@transaction.atomic
def remove_question(*, question: Question, officer: User) -> None:
    election = question.election
    begin_act(election, officer, Election.State.SETUP)
    if not Question.objects.filter(pk=question.pk).delete()[0]:
        return
    for nomination in Nomination.objects.filter(participant__election=election):
        if nomination.answers.pop(str(question.pk), None):
            nomination.save(update_fields=["answers"])
    record(election.pk, events.QuestionRemoved(str(question)), actor=officer)


@transaction.atomic
def set_advice(
    *,
    election: Election,
    officer: User,
    adviser: str,
    advice: Mapping[int, tuple[int | None, str]],
    orders_ballot: bool | None = None,
) -> None:
    """`advice` has a place and a note by the candidate's id. Other candidates keep theirs."""
    begin_act(election, officer, Election.State.SETUP)
    candidates = list(people_on_ballot(election))
    holders: dict[int, Candidate] = {}
    for candidate in candidates:
        if candidate.pk in advice:
            candidate.advised_place, candidate.advice_note = advice[candidate.pk]
        place = candidate.advised_place
        if place and holders.setdefault(place, candidate) != candidate:
            twice = _("Place %(place)d is advised for both %(first)s and %(second)s.")
            raise Refusal(twice % {"place": place, "first": holders[place], "second": candidate})
    if orders_ballot and not holders:
        raise Refusal(_("Give at least one candidate a place, if the ballot is to follow it."))
    Candidate.objects.bulk_update(candidates, ["advised_place", "advice_note"])

    if names := advice_in_words(advised(election)):
        if not adviser:
            raise Refusal(_("Say whose advice this is."))
        Adviser.objects.update_or_create(election=election, defaults={"name": adviser})
        record(election.pk, events.AdviceSet(adviser, names), actor=officer)
    elif Adviser.objects.filter(election=election).delete()[0]:
        record(election.pk, events.AdviceRemoved(), actor=officer)

    if orders_ballot not in (None, election.name_order == Election.NameOrder.ADVICE):
        order = Election.NameOrder.ADVICE if orders_ballot else Election.NameOrder.SHUFFLED
        change_rules(
            election=election,
            officer=officer,
            title=election.title,
            description=election.description,
            rules=rule_values(election) | {"name_order": order},
        )


def public_parts(candidate: Candidate) -> dict[str, tuple[str, str]]:
    """What voters can see of a candidate besides the name: a label and the text, by its key."""
    parts = {"statement": (_("Statement"), candidate.statement)} if candidate.statement else {}
    if candidate.statement_second and candidate.election.second_language:
        label = _("Statement in the second language")
        parts["statement_second"] = (label, candidate.statement_second)
    for answer in candidate.answers.filter(question__public=True).select_related("question"):
        parts[str(answer.question_id)] = (str(answer.question), answer.text)
    return parts | ({"photo": (_("Photo"), "")} if candidate.photo_id else {})


@transaction.atomic
def take_down(
    *, candidate: Candidate, officer: User, parts: Collection[str], words: str, reason: str
) -> None:
    """Remove these of `public_parts`, or only `words` from their texts. Nothing can be added."""
    election = candidate.election
    begin_act(election, officer, *AFTER_THE_OPENING)
    candidate.refresh_from_db()
    present, removed = public_parts(candidate), []
    if not parts or not present.keys() >= set(parts):
        raise Refusal(_("Some of that has been taken down already. Look at the page again."))
    for part in parts:
        label, text = present[part]
        if part == "photo":
            Photo.objects.filter(pk=str(candidate.photo_id)).delete()
            removed.append(label)
            continue
        left = _without(words, text) if words else ""
        if left == text:
            raise Refusal(_("Those words are not in “%(part)s”.") % {"part": label})
        removed.append(f"{label}: “{words or text}”")
        if part in ("statement", "statement_second"):
            setattr(candidate, part, left)
        elif left:
            Answer.objects.filter(candidate=candidate, question=int(part)).update(text=left)
        else:
            Answer.objects.filter(candidate=candidate, question=int(part)).delete()
    candidate.taken_down = True
    candidate.save(update_fields=["statement", "statement_second", "taken_down"])

    if participant := election.participants.filter(candidate=candidate).first():
        if "photo" in parts:  # Seconders know the address of the nomination's copy.
            copies = Nomination.objects.filter(participant=participant).values("photo")
            Photo.objects.filter(pk__in=copies).delete()
        tell(participant, "words_taken_down")
    event = events.TakenDown(
        candidate.number, candidates_digest(election), candidate.name, "; ".join(removed), reason
    )
    record(election.pk, event, actor=officer)


def _without(words: str, text: str) -> str:
    """Copying from a page changes the spaces and line breaks, so any will match."""
    return re.sub(r"\s+".join(map(re.escape, words.split())), OMISSION, text)


@transaction.atomic
def request_link(*, election: Election, email: str, language: str) -> None:
    """Anybody can ask in anybody's name, so little is sent."""
    if not RollEntry.objects.of(election).filter(email=email).select_for_update(of=["self"]):
        return
    now = timezone.now()
    today = Mail.objects.filter(
        election_id=election.pk, kind=LINK_MAIL, to=email, created_at__gt=now - DAY
    )
    if today.count() < DAILY_PER_MEMBER and not today.filter(created_at__gt=now - GAP).exists():
        send_mail(
            kind=LINK_MAIL,
            to=email,
            arguments={"election_id": election.pk, "email": email},
            election_id=election.pk,
            language=language,
        )
