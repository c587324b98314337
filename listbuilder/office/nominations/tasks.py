from datetime import timedelta

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.office.nominations.models import Participant
from listbuilder.office.nominations.services import answering


@periodic(every=timedelta(seconds=10))
def follow_the_lists() -> None:
    for_each(Participant.objects.filter(wish_pending=True), answering.carry_out_wish)
    for_each(Participant.objects.filter(wish_watched=True), answering.watch_wish)
    for_each(answering.not_yet_told(), answering.tell_place)
