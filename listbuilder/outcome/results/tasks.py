from datetime import timedelta
from uuid import UUID

from listbuilder.core.jobs.clock import for_each, periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.outcome.results import figures, rounds, settling
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import run_count
from listbuilder.setup.balance.across import across_of
from listbuilder.setup.balance.models import AcrossRule
from listbuilder.vote.voting.status import trackers


@handler("results.count")
def count(run: Run, *, version_id: str) -> None:
    version = ListVersion.objects.select_related("election").get(pk=version_id)
    run_count(run=run, version=version, trackers=trackers(version.election) or ())
    if row := across_of(version.election):
        settling.settle_if_ready(row)


@handler(settling.JOB)
def settle_across(run: Run, *, selection_id: str, versions: list[str]) -> None:
    """`versions` only tells later whether a failure was on the lists as they still stand."""
    settling.run_settlement(run=run, selection_id=UUID(selection_id))


@periodic(every=timedelta(seconds=10))
def settle_when_ready() -> None:
    """For when the last awaited list is abandoned, has no ballots, or its worker dies."""
    for_each(
        AcrossRule.objects.filter(settled_at=None).exclude(frozen=None), settling.settle_if_ready
    )


@handler(rounds.JOB)
def store_rounds(run: Run, *, version_id: str, asked: list[tuple[str, int, int]]) -> None:
    if version := ListVersion.objects.filter(pk=version_id).first():
        rounds.store_rounds(run=run, version=version, asked=asked)


@handler(figures.JOB)
def store_figures(run: Run, *, version_id: str, margin: str) -> None:
    if version := ListVersion.objects.filter(pk=version_id).first():
        figures.store_figures(run=run, version=version, margin=margin)


@periodic(every=timedelta(hours=1))
def explain_older_lists() -> None:
    figures.ask_for_older_lists()
