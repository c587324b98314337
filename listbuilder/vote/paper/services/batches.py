"""From the pile of papers to finished batches."""

from collections.abc import Sequence

from django.db import transaction
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services.acting import begin_act
from listbuilder.vote.paper import events, status
from listbuilder.vote.paper.comparing import TYPINGS, Comparison, Stage
from listbuilder.vote.paper.models import Batch, Pile, Typing
from listbuilder.vote.paper.sheet import Ranking, Sheet


@transaction.atomic
def record_empty(*, election: Election, officer: User, empty: int) -> None:
    pile = _begin(election, officer)
    if empty > pile.envelopes:
        raise Refusal(_("That is more than the envelopes that were opened."))
    if empty != pile.empty:
        pile.empty = empty
        pile.save(update_fields=["empty"])
        record(election_id=election.pk, event=events.EmptyEnvelopes(empty), actor=officer)


@transaction.atomic
def make_batch(*, election: Election, actor: User, size: int) -> Batch:
    batch = _add(_begin(election, actor, or_clerk=True), size)
    record(election_id=election.pk, event=events.BatchMade(batch.number, size), actor=actor)
    return batch


@transaction.atomic
def upload_batch(
    *, election: Election, officer: User, name: str, papers: Sequence[Ranking], notes: Sequence[str]
) -> Batch:
    """The file stands for the first typing, and a second officer's check for the other."""
    pile = _begin(election, officer)
    alike = Typing.objects.filter(batch__pile=pile, batch__size=len(papers)).select_related("batch")
    if twin := next((typing.batch for typing in alike if typing.papers == papers), None):
        notes = [_("Batch %(number)d has the very same ballots.") % {"number": twin.number}, *notes]
    batch = _add(pile, len(papers), file_name=name[:200], notes=list(notes))
    batch.typings.create(typist=officer, papers=papers, finished=True)
    event = events.BatchUploaded(batch.number, batch.size)
    record(election_id=election.pk, event=event, actor=officer)
    return batch


@transaction.atomic
def accept_upload(*, election: Election, officer: User, number: int) -> None:
    found = _begin_on(election, officer, number)
    if found.stage != Stage.UNCHECKED:
        raise Refusal(_("This batch is not waiting for a check."))
    if found.typing_of(officer):
        raise Refusal(_("You uploaded this batch, so another officer must check it."))
    found.batch.typings.create(typist=officer, papers=found.typings[0].papers, finished=True)
    event = events.BatchAccepted(number, found.batch.size)
    record(election_id=election.pk, event=event, actor=officer)


@transaction.atomic
def delete_batch(*, election: Election, officer: User, number: int, reason: str) -> None:
    batch = _begin_on(election, officer, number).batch
    event = events.BatchDeleted(number, batch.size, reason)
    batch.delete()
    record(election_id=election.pk, event=event, actor=officer)


def require_typist(found: Comparison, actor: User) -> None:
    own = found.typing_of(actor)
    if found.batch.file_name:
        raise Refusal(_("This batch came from a file, so it is not typed."))
    if own and own.finished:
        raise Refusal(_("You have typed this batch. The other typing must be somebody else’s."))
    if not own and len(found.typings) == TYPINGS:
        raise Refusal(_("Two people are typing this batch, or have done so."))


@sensitive_variables()
@transaction.atomic
def type_paper(
    *, election: Election, actor: User, number: int, paper: int, ranking: Ranking | None
) -> None:
    """The form names its paper, so one that is sent twice is stored once."""
    found = _begin_on(election, actor, number, or_clerk=True)
    require_typist(found, actor)
    typing = found.typing_of(actor) or Typing(batch=found.batch, typist=actor)
    if not 1 <= paper <= min(len(typing.papers) + 1, found.batch.size):
        raise Refusal(_("Type the papers in the order of their numbers."))
    typing.papers[paper - 1 : paper] = [ranking]
    typing.save()


@transaction.atomic
def finish_typing(*, election: Election, actor: User, number: int) -> None:
    found = _begin_on(election, actor, number, or_clerk=True)
    typing = found.typing_of(actor)
    if typing is None or len(typing.papers) < found.batch.size:
        raise Refusal(_("You have not typed every paper of this batch."))
    if not typing.finished:
        typing.finished = True
        typing.save(update_fields=["finished"])
        event = events.BatchTyped(number, found.batch.size)
        record(election_id=election.pk, event=event, actor=actor)


@transaction.atomic
def discard_typing(*, election: Election, officer: User, number: int, typing_id: int) -> None:
    """Frees the place of a typist who has gone home, or lost their place in the batch."""
    for typing in _begin_on(election, officer, number).typings:
        if typing.pk == typing_id and not typing.finished:
            typing.delete()
            event = events.TypingDiscarded(number, str(typing.typist))
            record(election_id=election.pk, event=event, actor=officer)
            return
    raise Refusal(_("That typing has been finished or discarded."))


@sensitive_variables()
@transaction.atomic
def decide(
    *,
    election: Election,
    officer: User,
    number: int,
    paper: int,
    ranking: Ranking | None,
    reason: str,
) -> None:
    """None rejects the paper. All but a choice between two clear typings is a ruling."""
    found = _begin_on(election, officer, number)
    disputed = next((p for p in found.papers if p.number == paper and p.disputed), None)
    if disputed is None:
        raise Refusal(_("There is nothing to settle about this paper."))
    kind: type[events.DifferenceSettled] = events.PaperRejected
    if ranking is not None:
        clear = ranking in (disputed.first, disputed.second) and Sheet(election).allows(ranking)
        kind = events.DifferenceSettled if clear and not disputed.doubtful else events.PaperAllowed
    if kind is not events.DifferenceSettled and not reason:
        raise Refusal(_("This is a ruling, so give its reason."))
    found.batch.decisions.update_or_create(
        paper=paper, defaults={"officer": officer, "ranking": ranking, "reason": reason}
    )
    record(election_id=election.pk, event=kind(number, paper, reason), actor=officer)


def _begin(election: Election, actor: User, *, or_clerk: bool = False) -> Pile:
    begin_act(election, actor, Election.State.CLOSED, or_clerk=or_clerk)
    if pile := status.pile_of(election):
        return pile
    raise Refusal(_("The postal envelopes have not been opened yet."))


def _begin_on(
    election: Election, actor: User, number: int, *, or_clerk: bool = False
) -> Comparison:
    if batch := _begin(election, actor, or_clerk=or_clerk).batches.filter(number=number).first():
        return Comparison(batch, Sheet(election))
    raise Refusal(_("This batch has been deleted."))


def _add(pile: Pile, size: int, **fields: object) -> Batch:
    room = pile.envelopes - pile.empty - sum(pile.batches.values_list("size", flat=True))
    if size > room:
        raise Refusal(
            _("That is more papers than the envelopes held. Offered: %(size)d. Left: %(room)d.")
            % {"size": size, "room": max(room, 0)}
        )
    pile.last_batch += 1
    pile.save(update_fields=["last_batch"])
    return pile.batches.create(number=pile.last_batch, size=size, **fields)
