"""The job "trustees.finish" also starts the count, so it is declared in office/officers."""

from datetime import timedelta

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.vote.trustees.services import calling, tallying
from listbuilder.vote.trustees.status import DECRYPT, SHUFFLE
from listbuilder.vote.verifiable.models import Key


@handler("trustees.check")
def check(run: Run, *, message_id: int) -> None:
    tallying.check(run=run, message_id=message_id)


@periodic(every=timedelta(seconds=5))
def call_the_trustees() -> None:
    waiting = Key.objects.filter(freezes__election__tally__phase__in=[SHUFFLE, DECRYPT])
    for_each(waiting.distinct(), calling.call_if_due)
