"""The clock's and the workers' part in a vote."""

from contextlib import suppress
from datetime import timedelta
from uuid import UUID

from django.db import transaction
from django.utils import timezone

from counting.errors import CountingError
from listbuilder.core.errors import Refusal
from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.office.officers.services import close_if_due, open_if_due
from listbuilder.outcome.results.services import start_count
from listbuilder.setup.elections.models import Election
from listbuilder.vote.trustees.services.tallying import finish
from listbuilder.vote.verifiable.services.freezing import make_credentials
from listbuilder.vote.voting.services.opening import open_box


@periodic(every=timedelta(seconds=2))
def keep_the_dates() -> None:
    now, elections = timezone.now(), Election.objects.all()
    for_each(elections.filter(state=Election.State.OPEN, closes_at__lte=now), close_if_due)
    due = elections.filter(state=Election.State.SETUP, opening_missed=False, opens_at__lte=now)
    for_each(due, make_credentials)
    for_each(due, open_if_due)


@handler("voting.open_box")
def open_box_and_count(run: Run, *, election_id: str) -> None:
    open_box(run=run, election_id=UUID(election_id), once_frozen=_start_count)


@handler("trustees.finish")
def finish_and_count(run: Run, *, election_id: str) -> None:
    finish(run=run, election_id=UUID(election_id), once_frozen=_start_count)


def _start_count(election: Election) -> None:
    # If there is nothing to count, the list's page says so. The box must open all the same.
    with suppress(Refusal, CountingError), transaction.atomic():
        start_count(election=election, actor=None)
