from datetime import timedelta

from listbuilder.core.jobs.clock import periodic
from listbuilder.core.jobs.running import Run, handler
from listbuilder.outcome.results import figures, rounds
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import run_count
from listbuilder.vote.voting.status import trackers


@handler("results.count")
def count(run: Run, *, version_id: str) -> None:
    version = ListVersion.objects.select_related("election").get(pk=version_id)
    run_count(run=run, version=version, trackers=trackers(version.election) or ())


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
