from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.office.disputes.acts import destroy_key
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting.models import Box


@periodic(every=timedelta(seconds=30))
def destroy_abandoned_keys() -> None:
    boxes = Box.objects.filter(election__state=Election.State.ABANDONED)
    for election_id in list(boxes.values_list("pk", flat=True)):
        destroy_key(election_id)
