from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.vote.voting.models import Opening
from listbuilder.vote.voting.services import opening


@periodic(every=timedelta(seconds=30))
def wipe_opened_boxes() -> None:
    for election_id in list(Opening.objects.filter(wiped=False).values_list("pk", flat=True)):
        opening.wipe(election_id=election_id)
