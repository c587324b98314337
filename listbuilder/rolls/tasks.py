from listbuilder.jobs.running import Run, handler
from listbuilder.rolls.services.drawing import draw_roll
from listbuilder.rolls.services.mailing import queue_mailing


@handler("rolls.draw")
def draw(run: Run, *, roll_id: int) -> None:
    draw_roll(run=run, roll_id=roll_id)


@handler("rolls.queue_mailing")
def queue(run: Run, *, mailing_id: int) -> None:
    queue_mailing(run=run, mailing_id=mailing_id)
