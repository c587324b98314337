from listbuilder.jobs.running import Run, handler
from listbuilder.results.models import ListVersion
from listbuilder.results.services.counts import run_count


@handler("results.count")
def count(run: Run, *, version_id: str) -> None:
    run_count(run=run, version=ListVersion.objects.get(pk=version_id), trackers=())
