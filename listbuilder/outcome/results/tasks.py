from listbuilder.core.jobs.running import Run, handler
from listbuilder.outcome.results import rounds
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
