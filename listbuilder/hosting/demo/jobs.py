"""The demo is seeded before its workers start, so it runs the jobs that it waits for itself."""

from uuid import UUID

from django.utils import timezone

from listbuilder.core.jobs.models import Job
from listbuilder.core.jobs.running import Run
from listbuilder.core.mail.models import Mail
from listbuilder.setup.elections.models import Election


def run_job(job_id: UUID | None) -> bool:
    """False if there is no such job waiting."""
    run = Run.claim(job_id, "demo") if job_id else None
    if run:
        run.execute()
    return run is not None


def finish_jobs(election: Election) -> None:
    """Its mail passes for sent, so that the demo's mailbox holds only the open vote's."""
    jobs = Job.objects.filter(election_id=election.pk, state__in=Job.ACTIVE).order_by("created_at")
    while run_job(jobs.values_list("pk", flat=True).first()):
        pass
    waiting = Mail.objects.filter(election_id=election.pk, state=Mail.State.WAITING)
    waiting.update(state=Mail.State.SENT, sent_at=timezone.now())
