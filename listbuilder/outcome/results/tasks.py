from listbuilder.core.jobs.running import Run, handler
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.services import run_count
from listbuilder.vote.voting.status import trackers


@handler("results.count")
def count(run: Run, *, version_id: str) -> None:
    version = ListVersion.objects.select_related("election").get(pk=version_id)
    run_count(run=run, version=version, trackers=trackers(version.election) or ())
