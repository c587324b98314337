"""Entering candidates, which is possible until voting opens, and freezing them when it does."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence

from django.db import models, transaction
from django.utils.text import Truncator
from django.utils.translation import gettext

from counting import Ballots
from counting.ballots import ticket
from counting.limits import MAX_CANDIDATES
from counting.names import name_key
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.candidates import events
from listbuilder.setup.candidates.advice import advice_in_words, advised
from listbuilder.setup.candidates.models import Answer, Candidate, Photo
from listbuilder.setup.elections.models import Election, draw_seed
from listbuilder.setup.elections.services import begin_act

MAX_NAME_LENGTH = 120
MAX_STATEMENT_LENGTH = 3000


@transaction.atomic
def add_candidates(*, election: Election, officer: User, names: Sequence[str]) -> list[Candidate]:
    """Adds all of these names, or none."""
    begin_act(election, officer, Election.State.SETUP)
    present = list(election.candidates.values_list("name", flat=True))
    if len(present) + len(names) > MAX_CANDIDATES:
        raise Refusal(
            gettext("An election can have at most %(limit)d candidates.")
            % {"limit": MAX_CANDIDATES}
        )
    _check_names(names, taken=present)
    added = Candidate.objects.bulk_create(
        Candidate(election=election, number=number, name=name)
        for number, name in enumerate(names, len(present) + 1)
    )
    event = events.CandidatesAdded(count=len(names), names="; ".join(names))
    record(election.pk, event, actor=officer)
    return added


@transaction.atomic
def change_candidate(
    *,
    candidate: Candidate,
    officer: User | None,
    name: str,
    statement: str,
    statement_second: str | None = None,
    portrait: bytes | None = None,
    remove_photo: bool = False,
    answers: Mapping[str, str] | None = None,
    author: models.Model | None = None,
) -> None:
    """`portrait` comes from `make_portrait`, and replaces the photo.

    `answers` are by the question's id, and leave other answers as they are. Without an officer,
    the caller has made sure that `author` is the candidate.
    """
    election, actor = _begin(candidate, officer), officer or author
    others = election.candidates.exclude(pk=candidate.pk).values_list("name", flat=True)
    _check_names([name], taken=others)
    old_name, old_content = candidate.name, _content(candidate)
    if statement_second is not None:
        candidate.statement_second = statement_second
    if portrait or remove_photo:
        Photo.objects.filter(candidate=candidate).delete()
        candidate.photo = (
            Photo.objects.create(election=election, data=portrait) if portrait else None
        )
    candidate.name, candidate.statement = name, statement
    candidate.save(update_fields=["name", "statement", "statement_second", "photo"])
    if name != old_name:
        record(election.pk, events.CandidateRenamed(old_name, name), actor=actor)
    if _content(candidate) != old_content:
        record(election.pk, events.CandidateChanged(name), actor=actor)
    if answers and _store_answers(candidate, answers):
        record(election.pk, events.AnswersChanged(name), actor=actor)


def _content(candidate: Candidate) -> tuple[object, ...]:
    return candidate.statement, candidate.statement_second, candidate.photo_id


def _store_answers(candidate: Candidate, answers: Mapping[str, str]) -> bool:
    held, changed = candidate.given_answers(), False
    for question in candidate.election.questions.all():
        text = answers.get(str(question.pk))
        if text is not None and text != held.get(str(question.pk), ""):
            candidate.answers.filter(question=question).delete()
            if text:
                candidate.answers.create(question=question, text=text)
            changed = True
    return changed


@transaction.atomic
def remove_candidate(*, candidate: Candidate, officer: User | None) -> None:
    """Without an officer, the caller has made sure that the candidate asks for it."""
    election = _begin(candidate, officer)
    Photo.objects.filter(candidate=candidate).delete()
    candidate.delete()
    # One by one and from the top, as each number must be free before it is given again.
    for later in election.candidates.filter(number__gt=candidate.number):
        later.number -= 1
        later.save(update_fields=["number"])
    record(election.pk, events.CandidateRemoved(candidate.name), actor=officer)


def _begin(candidate: Candidate, officer: User | None) -> Election:
    election = candidate.election
    begin_act(election, officer, Election.State.SETUP)
    try:
        candidate.refresh_from_db()
    except Candidate.DoesNotExist as error:
        raise Refusal(gettext("This candidate has been removed in the meantime.")) from error
    return election


def _check_names(names: Iterable[str], *, taken: Iterable[str]) -> None:
    keys = set(map(name_key, taken))
    for name in names:
        if len(name) > MAX_NAME_LENGTH:
            raise Refusal(
                gettext("“%(name)s” is too long for a name, which may have %(limit)d characters.")
                % {"name": Truncator(name).chars(40), "limit": MAX_NAME_LENGTH}
            )
        if name_key(name) in keys:
            raise Refusal(
                gettext(
                    "“%(name)s” would stand on the ballot twice. If two people share this name, "
                    "add something that tells them apart, such as their town."
                )
                % {"name": name}
            )
        keys.add(name_key(name))


def candidates_digest(election: Election) -> str:
    """Changes with any candidate's number, name, statement, photo, advice or public answers."""
    rows: list[object] = [
        *election.candidates.values_list("number", "name", "statement", "photo_id"),
        *advised(election).values_list("number", "advised_place", "advice_note"),
        *Answer.objects.filter(question__election=election, question__public=True)
        .order_by("candidate__number", "question_id")
        .values_list("candidate__number", "question__text", "text"),
    ]
    if election.second_language:
        seconds = election.candidates.exclude(statement_second="")
        rows += seconds.values_list("number", "statement_second")
    return hashlib.sha256(json.dumps(rows, default=str).encode()).hexdigest()


def freeze_candidates(*, election: Election, actor: User | None) -> None:
    """Log the candidates and any advice, and draw the lot, in the transaction that opens the vote.

    The seed is new, since an officer who knew it could spell a name so that it wins ties.
    """
    candidates = list(election.candidates.all())
    frozen = events.CandidatesFrozen(
        count=len(candidates),
        candidates_sha256=candidates_digest(election),
        names="; ".join(f"{candidate.number}. {candidate.name}" for candidate in candidates),
    )
    record(election.pk, frozen, actor=actor)
    if advice := list(advised(election)):
        places = tuple((c.number, c.advised_place) for c in advice if c.advised_place)
        event = events.AdviceFrozen(places, str(election.adviser), advice_in_words(advice))
        record(election.pk, event, actor=actor)

    election.lot_seed = draw_seed()
    election.save(update_fields=["lot_seed"])
    candidates.sort(key=lambda candidate: ticket(election.lot_seed, candidate.name))
    for position, candidate in enumerate(candidates, 1):
        candidate.lot_position = position
    Candidate.objects.bulk_update(candidates, ["lot_position"])
    drawn = events.LotDrawn(
        lot_seed=election.lot_seed,
        order=tuple(candidate.number for candidate in candidates),
        names="; ".join(candidate.name for candidate in candidates),
    )
    record(election.pk, drawn, actor=actor)


def adopt_candidates(*, election: Election, ballots: Ballots) -> None:
    """Give an uploaded election its file's candidates, in the transaction that freezes it."""
    Candidate.objects.bulk_create(
        Candidate(
            election=election, number=index + 1, name=name, withdrawn=index in ballots.withdrawn
        )
        for index, name in enumerate(ballots.candidates)
    )
