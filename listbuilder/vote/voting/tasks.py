from datetime import timedelta
from uuid import UUID

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.vote.voting.models import Opening
from listbuilder.vote.voting.services import opening


@handler("voting.open_box")
def open_box(run: Run, *, election_id: str) -> None:
    opening.open_box(run=run, election_id=UUID(election_id))


@periodic(every=timedelta(seconds=30))
def wipe_opened_boxes() -> None:
    for election_id in list(Opening.objects.filter(wiped=False).values_list("pk", flat=True)):
        opening.wipe(election_id=election_id)
