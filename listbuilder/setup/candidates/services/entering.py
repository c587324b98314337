"""Adding, changing and removing candidates, which is possible until voting opens."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from counting.limits import MAX_CANDIDATES
from counting.names import name_key
from listbuilder.core.activity.events import Event, private
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.candidates.models import Candidate, Photo
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act

MAX_NAME_LENGTH = 120
MAX_STATEMENT_LENGTH = 3000


@dataclass(frozen=True)
class CandidatesAdded(Event):
    kind = "candidates_added"
    sentence = _("Added to the candidates: %(names)s.")

    count: int
    names: str = private()


@dataclass(frozen=True)
class CandidateChanged(Event):
    kind = "candidate_changed"
    sentence = _("Changed the statement or photo of %(name)s.")

    name: str = private()


@dataclass(frozen=True)
class CandidateRenamed(Event):
    kind = "candidate_renamed"
    sentence = _("Changed the name “%(old)s” to “%(new)s”.")

    old: str = private()
    new: str = private()


@dataclass(frozen=True)
class CandidateRemoved(Event):
    kind = "candidate_removed"
    sentence = _("Removed %(name)s from the candidates.")

    name: str = private()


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
    event = CandidatesAdded(count=len(names), names="; ".join(names))
    record(election_id=election.pk, event=event, actor=officer)
    return added


@transaction.atomic
def change_candidate(
    *,
    candidate: Candidate,
    officer: User,
    name: str,
    statement: str,
    portrait: bytes | None = None,
    remove_photo: bool = False,
) -> None:
    """`portrait` comes from `make_portrait`, and replaces the photo."""
    election = _begin(candidate, officer)
    others = election.candidates.exclude(pk=candidate.pk).values_list("name", flat=True)
    _check_names([name], taken=others)
    old_name, old_content = candidate.name, (candidate.statement, candidate.photo_id)
    if portrait or remove_photo:
        Photo.objects.filter(candidate=candidate).delete()
        candidate.photo = (
            Photo.objects.create(election=election, data=portrait) if portrait else None
        )
    candidate.name, candidate.statement = name, statement
    candidate.save(update_fields=["name", "statement", "photo"])
    if name != old_name:
        record(election_id=election.pk, event=CandidateRenamed(old_name, name), actor=officer)
    if (statement, candidate.photo_id) != old_content:
        record(election_id=election.pk, event=CandidateChanged(name), actor=officer)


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
    record(election_id=election.pk, event=CandidateRemoved(candidate.name), actor=officer)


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
