"""From the closed vote to the archive, whose trackers are published before any decryption."""

from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from counting import proofs
from counting.bundle import trackers_digest
from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.models import Queue
from listbuilder.core.jobs.running import Run
from listbuilder.core.jobs.services import enqueue
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import queue_mails
from listbuilder.party.members.models import User
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.unsealing import lock_together
from listbuilder.vote.paper.status import displaced_online
from listbuilder.vote.verifiable import events, status
from listbuilder.vote.verifiable.models import (
    CastBallot,
    Closing,
    Freeze,
    Setup,
    SigningCredential,
    Tally,
    TrusteeMessage,
)
from listbuilder.vote.voting.models import Box


@transaction.atomic
def order_archive(*, election: Election, officer: User) -> None:
    """From now on voting cannot reopen, and no voter can be struck."""
    lock_together(election)
    begin_act(election, officer, Election.State.CLOSED)
    if not election.is_verifiable:
        raise Refusal(_("This is not a verifiable vote."))
    box = Box.objects.get(election=election)
    if status.closing_of(election) or (box.job and box.job.is_active):
        return
    if obstacle := status.why_no_archive(election):
        raise Refusal(obstacle)
    box.unlocked = True
    box.job = enqueue(
        "verifiable.make_archive",
        queue=Queue.IMPORTS,
        arguments={"election_id": str(election.pk)},
        election_id=election.pk,
        owner_id=officer.pk,
        cancellable=False,
    )
    box.save(update_fields=["unlocked", "job"])
    record(election.pk, events.ArchiveOrdered(), actor=officer)


def make_archive(*, run: Run, election_id: UUID) -> None:
    """Safe to repeat after a crash. Checking is slow but only reads; one transaction stores it."""
    election = Election.objects.get(pk=election_id)
    if status.closing_of(election):
        return
    last = CastBallot.objects.filter(election=election, is_last=True)
    struck = last.exclude(entry__struck_at=None)
    displaced = last.filter(entry__in=displaced_online(election))
    counted = last.filter(entry__struck_at=None).exclude(entry__in=displaced_online(election))
    _require_agreement(election, set(last.values_list("entry", flat=True)))
    left_out = [*struck.select_related("entry"), *displaced.select_related("entry")]
    left_out_trackers = sorted(ballot.tracker for ballot in left_out)
    try:
        tally = proofs.Tally.close(
            proofs.Setup.load(Setup.objects.get(election=election).text),
            list(counted.values_list("text", flat=True)),
            timestamp=int(timezone.now().timestamp()),
            left_out=left_out_trackers,
        )
    except proofs.ProofError as error:
        raise Refusal(str(error)) from error
    archive, trackers = tally.archive, tally.trackers

    with run.holding():
        begin_act(election, None, Election.State.CLOSED)
        now = timezone.now()
        closing = Closing.objects.create(
            election=election,
            trackers="\n".join(trackers),
            left_out="\n".join(left_out_trackers),
            ballots=len(trackers),
            displaced=displaced.count(),
            struck=struck.count(),
            by_server=counted.exclude(mark="").count(),
            box=tally.box,
            published_at=now,
            complaints_until=now + timedelta(minutes=election.minutes_for_complaints),
        )
        Tally.objects.create(
            election=election, archive=archive, record=tally.record, phase=tally.phase
        )
        queue_mails(mails=[_told(election, one) for one in left_out if one.entry.email])
        _unlink_voters(election)
        record(election.pk, _published(closing), actor=None)


def _require_agreement(election: Election, with_ballot: set[int]) -> None:
    ticked = RollEntry.objects.with_struck(election).filter(has_voted=True)
    if with_ballot != set(ticked.values_list("pk", flat=True)):
        raise Refusal(_("The envelopes do not agree with the roll, so the box is still shut."))


def _told(election: Election, ballot: CastBallot) -> Mail:
    """The mail's row names no tracker, since it outlasts the link from ballot to voter."""
    entry = ballot.entry
    return Mail(
        kind="ballot_left_out",
        to=entry.email,
        arguments={"entry_id": entry.pk},
        election_id=election.pk,
        entry_id=entry.pk,
        language=entry.language or election.language,
    )


def _published(closing: Closing) -> events.TrackersPublished:
    return events.TrackersPublished(
        box=closing.box,
        in_box=closing.ballots,
        by_server=closing.by_server,
        displaced=closing.displaced,
        struck=closing.struck,
        trackers_sha256=trackers_digest(closing.trackers.split()),
        left_out_sha256=trackers_digest(closing.left_out.split()),
        complaints_until=closing.complaints_until,
        time=closing.election.local_time(closing.complaints_until),
    )


def _unlink_voters(election: Election) -> None:
    """The ciphertexts outlive the opening, so nothing may say whose they are."""
    CastBallot.objects.filter(election=election).delete()
    SigningCredential.objects.filter(election=election).delete()


def destroy_ballots(*, election: Election) -> None:
    """For an abandoned vote."""
    _unlink_voters(election)
    TrusteeMessage.objects.filter(election=election).delete()
    Tally.objects.filter(election=election).delete()
    forget_server_seed(election)


def forget_server_seed(election: Election) -> None:
    """Without it, not even all the trustees' files open a ballot in a copy of the archive."""
    Freeze.objects.filter(election=election).update(server_seed="")
