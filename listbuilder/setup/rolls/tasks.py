from datetime import timedelta

from django.utils import timezone

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.party.members.models import MemberImport
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.services import drawing, mailing, messages


@handler("rolls.draw")
def draw(run: Run, *, roll_id: int) -> None:
    drawing.draw_roll(run=run, roll_id=roll_id)


@handler("rolls.queue_mailing")
def queue_mailing(run: Run, *, mailing_id: int) -> None:
    mailing.queue_mailing(run=run, mailing_id=mailing_id)


@handler("members.preview")
def preview_import(run: Run, *, upload_id: str) -> None:
    drawing.preview_import(run=run, upload=MemberImport.objects.get(pk=upload_id))


@handler("members.import")
def import_members(run: Run, *, upload_id: str) -> None:
    drawing.import_members(run=run, upload=MemberImport.objects.get(pk=upload_id))


@periodic(every=timedelta(minutes=1))
def resume_mailings() -> None:
    mailing.resume_mailings()


@periodic(every=timedelta(seconds=5))
def send_planned_reminders() -> None:
    due = messages.due_reminders(timezone.now()).values("election")
    for_each(Election.objects.filter(pk__in=due), messages.remind_if_due)
