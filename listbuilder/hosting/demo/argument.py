"""The paper's argument, told with the worker's own counts of its three examples."""

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from listbuilder.hosting.demo.samples import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, Sample
from listbuilder.outcome.comparisons.models import Comparison
from listbuilder.outcome.comparisons.report import MethodReport, name_list, reports

NEEDED = {"top-down", "stv", "otten"}


@never_cache
@require_safe
def argument(request: HttpRequest) -> HttpResponse:
    if not settings.DEMO:
        raise Http404
    comparisons = [_comparison(sample) for sample in (EXAMPLE_1, EXAMPLE_2, EXAMPLE_3)]
    one, two, three = examples = [_reports(comparison) for comparison in comparisons]
    if not all(example.keys() >= NEEDED for example in examples):
        jobs = (each.job for each in comparisons if each and each.job)
        context = {"job": next((job for job in jobs if job.state != job.State.DONE), None)}
        return render(request, "hosting/demo/argument.html", context)
    return render(
        request,
        "hosting/demo/argument.html",
        {
            "elections": [each.version.election_id for each in comparisons if each],
            "stv_one": one["stv"],
            "otten_two": two["otten"],
            "stv_three": three["stv"],
            "alabama": [
                (n, _winners(one["stv"], n), _winners(one["top-down"], n)) for n in (1, 2, 3)
            ],
            "otten": [(3, _winners(two["otten"], 3), _winners(two["top-down"], 3))],
            "new_state": [
                (sample.title, _winners(example["stv"], 3), _winners(example["top-down"], 3))
                for sample, example in ((EXAMPLE_1, one), (EXAMPLE_3, three))
            ],
        },
    )


def _comparison(sample: Sample) -> Comparison | None:
    """The one that the demo began with, whatever visitors have uploaded or recounted since."""
    ballots = sample.ballots()
    alike = Comparison.objects.filter(
        ballot_set__total=ballots.total,
        ballot_set__candidates=list(ballots.candidates),
        version__number=1,
    )
    found = alike.order_by("ballot_set__frozen_at").first()
    return found if found and found.ballot_set.load() == ballots else None


def _reports(comparison: Comparison | None) -> dict[str, MethodReport]:
    found = reports(comparison.findings(), comparison.ballot_set.candidates) if comparison else []
    return {report.name: report for report in found}


def _winners(report: MethodReport, seats: int) -> str:
    return name_list(report.names, sorted(report.finding.winners(seats)))
