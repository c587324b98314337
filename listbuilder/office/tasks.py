"""The clock's part in a vote."""

import logging
from collections.abc import Callable
from datetime import timedelta

from django.db.models import QuerySet
from django.utils import timezone

from listbuilder.elections.models import Election
from listbuilder.jobs.clock import periodic
from listbuilder.office.services.closing import close_if_due
from listbuilder.office.services.opening import open_if_due

logger = logging.getLogger(__name__)


@periodic(every=timedelta(seconds=2))
def keep_the_dates() -> None:
    now, elections = timezone.now(), Election.objects.all()
    _each(elections.filter(state=Election.State.OPEN, closes_at__lte=now), close_if_due)
    waiting = elections.filter(state=Election.State.SETUP, opening_missed=False)
    _each(waiting.filter(opens_at__lte=now), open_if_due)


def _each(elections: QuerySet[Election], act: Callable[..., None]) -> None:
    """A fault in one region's election must not keep another from opening or closing."""
    for election in elections:
        try:
            act(election=election)
        except Exception:
            logger.exception("The clock could not run %s for %s.", act.__name__, election.pk)
