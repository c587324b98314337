from listbuilder.core.jobs.running import Run, handler
from listbuilder.outcome.comparisons.models import Comparison
from listbuilder.outcome.comparisons.services import run_comparison


@handler("comparisons.compare")
def compare(run: Run, *, comparison_id: str) -> None:
    # One query for the version and its job, or a count that ended between two would seem failed.
    found = Comparison.objects.filter(pk=comparison_id).select_related("version__job")
    # A count that is replaced before it finishes takes its comparison with it.
    if comparison := found.first():
        run_comparison(run=run, comparison=comparison)
