from datetime import timedelta

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.vote.voting.models import Opening, SharedKey
from listbuilder.vote.voting.services import keys, opening


@periodic(every=timedelta(seconds=30))
def wipe_opened_boxes() -> None:
    for election_id in list(Opening.objects.filter(wiped=False).values_list("pk", flat=True)):
        opening.wipe(election_id=election_id)


@periodic(every=timedelta(seconds=30))
def wipe_shared_keys() -> None:
    """Only a key that looks spent is looked at under the locks, for which voters would wait."""
    joint = Election.objects.filter(selection__isnull=False, is_rerun=False)
    sealed = joint.filter(state__in=Election.SEALED).values("selection")
    over = joint.filter(state__in=Election.OVER).values("selection")
    unwiped = SharedKey.objects.filter(wiped=False, selection__in=over).values("selection")
    for_each(Selection.objects.filter(pk__in=unwiped).exclude(pk__in=sealed), keys.wipe_shared_key)
