from datetime import timedelta

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.office.reports import services
from listbuilder.setup.elections.models import Election


@periodic(every=timedelta(seconds=10))
def note_totals() -> None:
    votes = Election.objects.filter(source=Election.Source.VOTE, purged_at=None)
    running = votes.filter(state__in=[Election.State.OPEN, Election.State.PAUSED])
    for_each(running.exclude(opened_at=None), services.note_yesterday)
    for_each(votes.filter(state__in=Election.OVER, final_figures=None), services.keep_final_figures)
