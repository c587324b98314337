"""From the published trackers, through shuffles and decryptions, to the frozen ballot set.

Checking takes seconds but only reads. One transaction then stores each step, so a job is safe to
repeat after a crash at any point.
"""

from collections.abc import Callable
from uuid import UUID

from django.db import transaction
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_variables

from counting import proofs
from counting.ballots import BallotTally
from counting.bundle import ballots_digest, trackers_digest
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Job, Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act, begin_selection_act
from listbuilder.vote.ballots.models import BallotSet
from listbuilder.vote.ballots.services import freeze_ballots
from listbuilder.vote.paper.services import delete_merged_batches, reconciled_papers
from listbuilder.vote.trustees import events
from listbuilder.vote.trustees.services.calling import dismiss_if_done, lock_key, write_to
from listbuilder.vote.trustees.status import FINISH, SHUFFLE, lists_under
from listbuilder.vote.verifiable.models import Keyholder, Tally, TrusteeMessage
from listbuilder.vote.verifiable.services.closing import forget_server_seed, order_archive
from listbuilder.vote.voting.events import BoxOpened
from listbuilder.vote.voting.models import Box, Opening
from listbuilder.vote.voting.services.opening import withdrawn_indices
from listbuilder.vote.voting.status import turnout


@transaction.atomic
def order_archives(*, election: Election, officer: User) -> None:
    """Publish the trackers of every closed list under this election's key, or of none."""
    if election.selection:
        begin_selection_act(election.selection, officer)
    begin_act(election, officer, Election.State.CLOSED)
    for each in lists_under(election.freeze.key).filter(state=Election.State.CLOSED):
        try:
            order_archive(election=each, officer=officer)
        except Refusal as refusal:
            raise Refusal(f"{each}: {refusal}") from refusal


@transaction.atomic
def receive(*, holder: Keyholder, election_id: UUID, content: bytes) -> None:
    """Keep a shuffle or a decryption for a worker to check. A repeat changes nothing."""
    progress = lock_key(holder.key)
    box = progress.box_of(election_id)
    if box is None:
        raise Refusal(_("This election does not use your key."))
    if obstacle := progress.obstacle(box):
        raise Refusal(obstacle)
    if not progress.is_due(box, holder):
        return
    TrusteeMessage.objects.filter(election=election_id, holder=holder).delete()
    message = TrusteeMessage.objects.create(
        election=box.election, holder=holder, phase=box.phase, content=content
    )
    message.job = _enqueue("trustees.check", box.election, message_id=message.pk)
    message.save(update_fields=["job"])


def check(*, run: Run, message_id: int) -> None:
    """If another worker stores a step meanwhile, the message is checked again after that step."""
    while message := TrusteeMessage.objects.filter(pk=message_id, problem="").first():
        stored = Tally.objects.get(election=message.election_id)
        run.progress(0, 0, _("Checking a trustee’s proof"))
        tally = proofs.Tally.resume(bytes(stored.archive), stored.record)
        row = TrusteeMessage.objects.filter(pk=message_id)
        try:
            # A decryption must not get in as a shuffle, which is taken during the complaints.
            is_new = message.phase == tally.phase and tally.add(
                bytes(message.content).decode(errors="replace"), trustee=message.holder.number
            )
        except proofs.StaleError:
            is_new = False  # Another trustee was first. This one's page starts again by itself.
        except proofs.ProofError as error:
            with run.finishing():
                row.update(problem=str(error), content=b"")
                _call_again(message)
            return
        archive = tally.archive
        with run.holding():
            begin_act(message.election, None, Election.State.CLOSED)
            if not is_new:
                row.delete()
                # One mail, however many of a selection's boxes they were overtaken in.
                if not message.holder.messages.filter(problem="").exists():
                    _call_again(message)
            elif _is_unchanged(stored):
                _store_step(message, tally, archive)


def _call_again(message: TrusteeMessage) -> None:
    """They may have left their page. The mail goes only if they are still wanted by then."""
    write_to([message.holder], "trustees_turn", message.election)


def _is_unchanged(stored: Tally) -> bool:
    now = Tally.objects.values_list("shuffled_by", "decrypted_by").get(pk=stored.pk)
    return now == (stored.shuffled_by, stored.decrypted_by)


def _store_step(message: TrusteeMessage, tally: proofs.Tally, archive: bytes) -> None:
    election, holder = message.election, message.holder
    Tally.objects.filter(election=election).update(
        archive=archive,
        record=tally.record,
        phase=tally.phase,
        shuffled_by=list(tally.shuffled_by),
        decrypted_by=list(tally.decrypted_by),
    )
    event = events.BoxShuffled if message.phase == SHUFFLE else events.BoxDecrypted
    record(election.pk, event(holder.number), actor=holder.trustee)
    message.delete()
    if tally.phase == FINISH:
        order_result(election=election, officer=None)


@transaction.atomic
def order_result(*, election: Election, officer: User | None) -> None:
    """The last decryption gives this order. An officer gives it again if the job failed."""
    begin_act(election, officer, Election.State.CLOSED)
    if not Tally.objects.filter(election=election, phase=FINISH).exists():
        raise Refusal(_("Too few trustees have decrypted the box."))
    box = Box.objects.get(election=election)
    if not (box.job and box.job.is_active):
        box.job = _enqueue("trustees.finish", election, election_id=str(election.pk))
        box.save(update_fields=["job"])


def _enqueue(handler: str, election: Election, /, **arguments: object) -> Job:
    return enqueue(
        handler,
        queue=Queue.IMPORTS,
        arguments=arguments,
        election_id=election.pk,
        cancellable=False,
    )


@sensitive_variables()
def finish(*, run: Run, election_id: UUID, once_frozen: Callable[[Election], None]) -> None:
    """Add the server's decryption, and freeze the rankings together with the papers."""
    election = Election.objects.get(pk=election_id)
    if election.state == Election.State.FROZEN:
        return
    election.require(Election.State.CLOSED)
    papers, withdrawn = reconciled_papers(election), withdrawn_indices(election)
    run.progress(0, 0, _("Putting the decryptions together"))
    stored = Tally.objects.get(election=election)
    tally = proofs.Tally.resume(bytes(stored.archive), stored.record)
    tally.finish(election.freeze.server_seed)
    opened, archive, trackers = tally.open(withdrawn=withdrawn), tally.archive, tally.trackers

    contents = BallotTally()
    for ranking in opened.rankings:
        contents.add(1, list(ranking))
    papers.add_to(contents)
    ballots = contents.finish(tally.terms.candidates, withdrawn=withdrawn, title=election.title)
    ballot_set, roll = BallotSet.of(ballots), turnout(election)
    figures = {"roll": roll.roll, "voted": roll.voted, "set_aside": 0, "ballots": ballot_set.total}
    if roll.voted != ballot_set.total + papers.void:
        raise Refusal(_("The envelopes do not agree with the roll, so the box is still shut."))
    box_opened = BoxOpened(
        **figures, ballots_sha256=ballots_digest(ballots), trackers_sha256=trackers_digest(trackers)
    )

    with run.holding():
        lock_key(election.freeze.key)
        begin_act(election, None, Election.State.CLOSED)
        if withdrawn_indices(election) != withdrawn:
            raise Refusal(_("A candidate withdrew just now. Open the box again."))
        delete_merged_batches(election=election, papers=papers, online=len(trackers))
        Tally.objects.filter(election=election).update(
            archive=archive, phase=tally.phase, part=opened.part, spoilt=opened.spoilt
        )
        TrusteeMessage.objects.filter(election=election).delete()
        forget_server_seed(election)
        Opening.objects.create(election=election, trackers="\n".join(trackers), **figures)
        finished = events.ArchiveFinished(opened.part["archive_sha256"], opened.spoilt)
        record(election.pk, finished, actor=None)
        record(election.pk, box_opened, actor=None)
        freeze_ballots(election=election, ballot_set=ballot_set, actor=None)
        dismiss_if_done(election)
        once_frozen(election)
