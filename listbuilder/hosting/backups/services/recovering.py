"""Making a restored database safe to start. Nobody knows what happened after its backup."""

from datetime import datetime

from django.db.models.functions import Now
from django.utils import timezone

from listbuilder.core.activity.models import PARTY_LOG
from listbuilder.core.activity.services import record
from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.models import Mail, Server
from listbuilder.hosting.backups.events import Restored, VotingPaused
from listbuilder.hosting.backups.models import Restoration
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import Mailing
from listbuilder.setup.rolls.services.mailing import queue_mailing, resume_mailings
from listbuilder.vote.voting.models import Box, Share
from listbuilder.vote.voting.status import box_of, shares_at_hand, turnout

State = Election.State


def recover(*, backup_at: datetime) -> None:
    """Part of the restore's transaction. It leaves the key folder as it is."""
    _free_jobs()
    _stop_mail()
    event = Restored(backup_at, Election().local_time(backup_at))
    record(election_id=PARTY_LOG, event=event, actor=None)
    for election in Election.objects.order_by("created_at"):
        _recover_election(election, backup_at)


def _free_jobs() -> None:
    """Their workers are gone, through no fault of the jobs. Every job is safe to repeat."""
    Job.objects.filter(state=Job.State.RUNNING).update(state=Job.State.QUEUED)
    Job.objects.filter(state=Job.State.QUEUED).update(resend_at=Now())


def _stop_mail() -> None:
    """What was waiting may have gone out since, so it is sent only on an officer's word."""
    resume_mailings()
    unfinished = Mailing.objects.filter(job__state=Job.State.QUEUED)
    for mailing_id, job_id in list(unfinished.values_list("pk", "job")):
        # The clock of the machine that made the backup may have been ahead of this one's.
        Job.objects.filter(pk=job_id).update(due_at=Now())
        if run := Run.claim(job_id, "restore"):
            with run.finishing():
                queue_mailing(run=run, mailing_id=mailing_id)
    Mail.objects.filter(state__in=Mail.PENDING).update(
        state=Mail.State.FAILED, problem=Mail.Problem.CUT_OFF, maybe_doubled=True
    )
    Server.objects.all().delete()


def _recover_election(election: Election, backup_at: datetime) -> None:
    event = Restored(backup_at, election.local_time(backup_at))
    record(election_id=election.pk, event=event, actor=None)
    if election.state == State.PAUSED:
        return  # The ballots that are missing are still those since the earlier backup.
    if election.state == State.SETUP:
        _hold_set_up(election)
    elif election.state != State.FROZEN:
        _note_shares(election)
    if election.state == State.OPEN:
        election.state = State.PAUSED
        figures = turnout(election)
        record(election_id=election.pk, event=VotingPaused(figures.voted, figures.roll), actor=None)
    election.save()
    Restoration(election=election, backup_at=backup_at, state=election.state).save()


def _hold_set_up(election: Election) -> None:
    # It may have opened in the meantime, and must not do so again unannounced.
    if election.opens_at and election.opens_at <= timezone.now():
        election.opening_missed = True
    # The key may have been replaced in the meantime, and the shares of this one thrown away.
    Share.objects.filter(box=election.pk).update(proved=False)


def _note_shares(election: Election) -> None:
    """A key folder that outlived the database may hold shares that were handed in later."""
    box = box_of(election)
    if box and not box.held_by_server and shares_at_hand(box):
        Box.objects.filter(pk=box.pk).update(unlocked=True)
