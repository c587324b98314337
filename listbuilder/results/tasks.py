from listbuilder.jobs.running import Run, handler
from listbuilder.results.models import ListVersion
from listbuilder.results.services.counts import run_count
from listbuilder.voting.status import trackers


@handler("results.count")
def count(run: Run, *, version_id: str) -> None:
    version = ListVersion.objects.select_related("election").get(pk=version_id)
    run_count(run=run, version=version, trackers=trackers(version.election) or ())
