from datetime import timedelta

from django.dispatch import receiver

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.party.members.services import register_published
from listbuilder.setup.rolls.services import drawing, mailing


@handler("rolls.draw")
def draw(run: Run, *, roll_id: int) -> None:
    drawing.draw_roll(run=run, roll_id=roll_id)


@handler("rolls.queue_mailing")
def queue_mailing(run: Run, *, mailing_id: int) -> None:
    mailing.queue_mailing(run=run, mailing_id=mailing_id)


# Only a job publishes members, and whatever runs a job has loaded this module.
@receiver(register_published)
def follow_the_members(**kwargs: object) -> None:
    drawing.redraw_rolls()


@periodic(every=timedelta(minutes=1))
def resume_mailings() -> None:
    mailing.resume_mailings()
