"""Letters, postal envelopes and batches of papers, in the order in which they come."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from django.db import transaction
from django.db.models import Sum
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from counting.ballots import BallotTally
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import OFFICER
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.credentials import PrintedCode, issue_credentials
from listbuilder.setup.rolls.models import Roll, RollEntry
from listbuilder.setup.rolls.services.changes import can_change
from listbuilder.setup.rolls.services.mailing import mail_entry
from listbuilder.setup.rolls.unsealing import lock_together, require_unsealable
from listbuilder.vote.paper import addresses, events, status
from listbuilder.vote.paper.ballot_paper import BallotPaper, Ranking
from listbuilder.vote.paper.models import Batch, Pile, PostalEnvelope, Typing
from listbuilder.vote.paper.status import TYPINGS, Comparison, Stage

# Letters, with which a member votes online without an e-mail


@dataclass(frozen=True)
class Letter(PrintedCode):
    columns: Mapping[str, str]
    address: list[str]


@sensitive_variables()
@transaction.atomic
def make_letters(
    *, election: Election, officer: User, entries: Sequence[RollEntry], layout: str
) -> list[Letter]:
    """Each has a new code, of which only the hash is kept. Earlier letters stay valid.

    In a selection a national officer's letter is for all the member's lists, and each logs it.
    """
    lock_together(election)
    begin_act(election, officer)
    if not can_change(election, Roll.of(election)):
        raise Refusal(_("Letters can be made from the freezing of the roll until voting closes."))
    if election.in_hall:
        raise Refusal(_("In a hall nobody needs a letter. Delegates get a slip at the desk."))
    if not entries:
        raise Refusal(_("There is nobody to write to."))
    columns = addresses.columns_of(entries)
    for_all = joint.acts_for_all(officer, election, OFFICER)
    lists = joint.lists_of(election, entries) if for_all else {}
    letters = []
    for entry, code in zip(entries, issue_credentials(entries=entries, joint=for_all), strict=True):
        entry.election = election  # or each letter would read it again
        own = columns.get(entry.number, {})
        address = addresses.address_lines(layout, own)
        letters.append(Letter(entry, code, own, address, lists=lists.get(entry.pk, ())))
        if entry.email:
            mail_entry(entry=entry, kind="letter_made", to=entry.email)
    _log_letters(letters, officer)
    return letters


def _log_letters(letters: Sequence[Letter], officer: User) -> None:
    members = defaultdict(list)
    for letter in letters:
        for election in letter.lists or [letter.entry.election]:
            members[election.pk].append(letter.entry.with_number)
    for election_id, names in members.items():
        record(election_id, events.LettersMade(len(names), names[0], names[-1]), actor=officer)


# Postal envelopes, from their arrival until they are opened


@transaction.atomic
def check_off(*, entry: RollEntry, actor: User) -> bool:
    """False, and no change, if this member's envelope was checked off before."""
    _begin_on_envelope(entry, actor)
    _envelope, first = PostalEnvelope.objects.get_or_create(
        entry=entry, defaults={"checked_by": actor}
    )
    RollEntry.objects.filter(pk=entry.pk).update(voted_on_paper=True)
    return first


@transaction.atomic
def record_further(*, entry: RollEntry, actor: User, seen: int) -> None:
    """`seen` is how many further ones the page showed, so that a double click records one."""
    _begin_on_envelope(entry, actor)
    if PostalEnvelope.objects.filter(entry=entry, further=seen).update(further=seen + 1):
        record(entry.election_id, events.FurtherEnvelope(entry.with_number), actor=actor)


@transaction.atomic
def undo_check_off(*, entry: RollEntry, actor: User, seen: int) -> None:
    """Takes back the member's latest envelope."""
    _begin_on_envelope(entry, actor)
    envelope = PostalEnvelope.objects.filter(entry=entry, further=seen)
    if not envelope.exists():
        raise Refusal(_("That was changed or taken back already."))
    if seen:
        envelope.update(further=seen - 1)
    else:
        envelope.delete()
        RollEntry.objects.filter(pk=entry.pk).update(voted_on_paper=False)
    record(entry.election_id, events.CheckOffUndone(entry.with_number), actor=actor)


@transaction.atomic
def open_envelopes(*, election: Election, officer: User, counted: int) -> None:
    """`counted` must agree with the check-offs: once opened, a wrong envelope cannot be found."""
    lock_together(election)
    _begin_at_desk(election, officer)
    election.require(Election.State.CLOSED)
    require_unsealable(election)
    expected, returned = status.to_open(election).count(), status.returned(election)
    if counted != expected:
        raise Refusal(
            _(
                "You counted %(counted)d, but the roll gives %(expected)d. Open nothing yet. "
                "Count again, and look for an envelope that was not checked off or not set aside."
            )
            % {"counted": counted, "expected": expected}
        )
    further = returned.aggregate(further=Sum("further", default=0))["further"]
    Pile.objects.create(election=election, envelopes=expected)
    event = events.EnvelopesOpened(expected, returned.count() - expected + further)
    record(election.pk, event, actor=officer)


def _begin_on_envelope(entry: RollEntry, actor: User) -> None:
    _begin_at_desk(entry.election, actor, or_clerk=True)
    entry.refresh_from_db(fields=["struck_at"])
    if entry.struck_at:
        raise Refusal(
            _("%(member)s was struck from the roll. Keep their envelope apart, and shut.")
            % {"member": entry.with_number}
        )


def _begin_at_desk(election: Election, actor: User, *, or_clerk: bool = False) -> None:
    begin_act(election, actor, *Election.SEALED, or_clerk=or_clerk)
    if not election.uses_paper:
        raise Refusal(_("The rules of this election allow no postal votes."))
    if status.pile_of(election):
        raise Refusal(_("The postal envelopes have been opened, so this can no longer change."))


# From the pile of papers to finished batches


@transaction.atomic
def record_empty(*, election: Election, officer: User, empty: int) -> None:
    pile = _begin_on_pile(election, officer)
    if empty > pile.envelopes:
        raise Refusal(_("That is more than the envelopes that were opened."))
    if empty != pile.empty:
        pile.empty = empty
        pile.save(update_fields=["empty"])
        record(election.pk, events.EmptyEnvelopes(empty), actor=officer)


@transaction.atomic
def make_batch(*, election: Election, actor: User, size: int) -> Batch:
    batch = _add_batch(_begin_on_pile(election, actor, or_clerk=True), size)
    record(election.pk, events.BatchMade(batch.number, size), actor=actor)
    return batch


@transaction.atomic
def upload_batch(
    *, election: Election, officer: User, name: str, papers: Sequence[Ranking], notes: Sequence[str]
) -> Batch:
    """The file stands for the first typing, and a second officer's check for the other."""
    pile = _begin_on_pile(election, officer)
    alike = Typing.objects.filter(batch__pile=pile, batch__size=len(papers)).select_related("batch")
    if twin := next((typing.batch for typing in alike if typing.papers == papers), None):
        notes = [_("Batch %(number)d has the very same ballots.") % {"number": twin.number}, *notes]
    batch = _add_batch(pile, len(papers), file_name=name[:200], notes=list(notes))
    batch.typings.create(typist=officer, papers=papers, finished=True)
    record(election.pk, events.BatchUploaded(batch.number, batch.size), actor=officer)
    return batch


@transaction.atomic
def accept_upload(*, election: Election, officer: User, number: int) -> None:
    found = _begin_on_batch(election, officer, number)
    if found.stage != Stage.UNCHECKED:
        raise Refusal(_("This batch is not waiting for a check."))
    if found.typing_of(officer):
        raise Refusal(_("You uploaded this batch, so another officer must check it."))
    found.batch.typings.create(typist=officer, papers=found.typings[0].papers, finished=True)
    record(election.pk, events.BatchAccepted(number, found.batch.size), actor=officer)


@transaction.atomic
def delete_batch(*, election: Election, officer: User, number: int, reason: str) -> None:
    batch = _begin_on_batch(election, officer, number).batch
    event = events.BatchDeleted(number, batch.size, reason)
    batch.delete()
    record(election.pk, event, actor=officer)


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
    found = _begin_on_batch(election, actor, number, or_clerk=True)
    require_typist(found, actor)
    typing = found.typing_of(actor) or Typing(batch=found.batch, typist=actor)
    if not 1 <= paper <= min(len(typing.papers) + 1, found.batch.size):
        raise Refusal(_("Type the papers in the order of their numbers."))
    typing.papers[paper - 1 : paper] = [ranking]
    typing.save()


@transaction.atomic
def finish_typing(*, election: Election, actor: User, number: int) -> None:
    found = _begin_on_batch(election, actor, number, or_clerk=True)
    typing = found.typing_of(actor)
    if typing is None or len(typing.papers) < found.batch.size:
        raise Refusal(_("You have not typed every paper of this batch."))
    if not typing.finished:
        typing.finished = True
        typing.save(update_fields=["finished"])
        record(election.pk, events.BatchTyped(number, found.batch.size), actor=actor)


@transaction.atomic
def discard_typing(*, election: Election, officer: User, number: int, typing_id: int) -> None:
    """Frees the place of a typist who has gone home, or lost their place in the batch."""
    for typing in _begin_on_batch(election, officer, number).typings:
        if typing.pk == typing_id and not typing.finished:
            typing.delete()
            record(election.pk, events.TypingDiscarded(number, str(typing.typist)), actor=officer)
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
    found = _begin_on_batch(election, officer, number)
    disputed = next((p for p in found.papers if p.number == paper and p.disputed), None)
    if disputed is None:
        raise Refusal(_("There is nothing to settle about this paper."))
    kind: type[events.DifferenceSettled] = events.PaperRejected
    if ranking is not None:
        clear = ranking in (disputed.first, disputed.second) and BallotPaper(election).allows(
            ranking
        )
        kind = events.DifferenceSettled if clear and not disputed.doubtful else events.PaperAllowed
    if kind is not events.DifferenceSettled and not reason:
        raise Refusal(_("This is a ruling, so give its reason."))
    found.batch.decisions.update_or_create(
        paper=paper, defaults={"officer": officer, "ranking": ranking, "reason": reason}
    )
    record(election.pk, kind(number, paper, reason), actor=officer)


def _begin_on_pile(election: Election, actor: User, *, or_clerk: bool = False) -> Pile:
    begin_act(election, actor, Election.State.CLOSED, or_clerk=or_clerk)
    if pile := status.pile_of(election):
        return pile
    raise Refusal(_("The postal envelopes have not been opened yet."))


def _begin_on_batch(
    election: Election, actor: User, number: int, *, or_clerk: bool = False
) -> Comparison:
    if (
        batch := _begin_on_pile(election, actor, or_clerk=or_clerk)
        .batches.filter(number=number)
        .first()
    ):
        return Comparison(batch, BallotPaper(election))
    raise Refusal(_("This batch has been deleted."))


def _add_batch(pile: Pile, size: int, **fields: object) -> Batch:
    room = pile.envelopes - pile.empty - sum(pile.batches.values_list("size", flat=True))
    if size > room:
        raise Refusal(
            _("That is more papers than the envelopes held. Offered: %(size)d. Left: %(room)d.")
            % {"size": size, "room": max(room, 0)}
        )
    pile.last_batch += 1
    pile.save(update_fields=["last_batch"])
    return pile.batches.create(number=pile.last_batch, size=size, **fields)


# The papers' part in the opening of the ballot box


@dataclass(frozen=True)
class Papers:
    envelopes: int = 0
    rankings: list[Ranking] = field(default_factory=list, repr=False)

    @property
    def void(self) -> int:
        return self.envelopes - len(self.rankings)

    def add_to(self, tally: BallotTally) -> None:
        for ranking in self.rankings:
            tally.add(1, [tuple(number - 1 for number in rank) for rank in ranking])


def reconciled_papers(election: Election) -> Papers:
    """The papers that count, or a refusal if they do not yet agree with the envelopes."""
    if not election.uses_paper:
        return Papers()
    found = status.reconcile(election)
    problems = status.problems(found)
    if problems or found is None:
        raise Refusal(" ".join([_("The box must wait for the postal votes."), *problems]))
    return Papers(found.pile.envelopes, found.rankings)


def delete_merged_batches(*, election: Election, papers: Papers, online: int) -> None:
    """Delete the batches and keep their total. Call it in the transaction that freezes the set."""
    if not election.uses_paper:
        return
    if reconciled_papers(election) != papers:
        raise Refusal(_("A batch of papers was changed just now. Open the box again."))
    Batch.objects.filter(pile=election.pk).delete()
    Pile.objects.filter(election=election).update(ballots=len(papers.rankings), last_batch=0)
    event = events.PapersMerged(online_ballots=online, paper_ballots=len(papers.rankings))
    record(election.pk, event, actor=None)
