import logging
from collections.abc import Callable, Iterable
from datetime import timedelta

from listbuilder.jobs.clock import periodic
from listbuilder.nominations.models import Participant
from listbuilder.nominations.services import answering

logger = logging.getLogger(__name__)


@periodic(every=timedelta(seconds=10))
def follow_the_lists() -> None:
    _each(Participant.objects.filter(wish_pending=True), answering.carry_out_wish)
    _each(answering.not_yet_told(), answering.tell_place)


def _each(participants: Iterable[Participant], act: Callable[..., None]) -> None:
    for participant in participants:
        try:
            act(participant=participant)
        except Exception:  # One candidate's trouble must not hold up the others.
            logger.exception("The clock could not run %s for %s.", act.__name__, participant.pk)
