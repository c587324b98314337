"""The clock's part in a vote."""

from datetime import timedelta

from django.utils import timezone

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.office.officers.services.closing import close_if_due
from listbuilder.office.officers.services.opening import open_if_due
from listbuilder.setup.elections.models import Election


@periodic(every=timedelta(seconds=2))
def keep_the_dates() -> None:
    now, elections = timezone.now(), Election.objects.all()
    for_each(elections.filter(state=Election.State.OPEN, closes_at__lte=now), close_if_due)
    waiting = elections.filter(state=Election.State.SETUP, opening_missed=False)
    for_each(waiting.filter(opens_at__lte=now), open_if_due)
