"""The demo's own pages."""

import json

from django.conf import settings
from django.contrib.auth import login
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import translation
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from listbuilder.core.form_pages import back
from listbuilder.core.mail.services import is_sending
from listbuilder.hosting.demo.mailbox import folder
from listbuilder.hosting.demo.seeding import demo_officer
from listbuilder.hosting.demo.votes import TITLE, open_vote
from listbuilder.office.home import list_elections
from listbuilder.office.uploads.samples import EXAMPLE_1, EXAMPLE_2, EXAMPLE_3, Sample
from listbuilder.outcome.comparisons.models import Comparison
from listbuilder.outcome.comparisons.report import MethodReport, name_list, reports
from listbuilder.setup.elections.models import Election

NEEDED = {"top-down", "stv", "otten"}


@never_cache
@require_safe
def home(request: HttpRequest) -> HttpResponse:
    """Oldest first, since the samples were made in the order in which they are best read."""
    return list_elections(request, Election.objects.order_by("created_at"), figures_for_all=True)


@require_POST
def become_officer(request: HttpRequest) -> HttpResponse:
    login(request, demo_officer())
    return back(request)


@require_http_methods(["GET", "HEAD", "POST"])
def guide(request: HttpRequest) -> HttpResponse:
    """Leads a visitor through the open vote."""
    election = Election.objects.filter(title=TITLE).order_by("created_at").last()
    if request.method == "POST":
        if election is None or election.state in Election.OVER:
            with translation.override(settings.LANGUAGE_CODE):  # It writes to the officers’ log.
                open_vote(demo_officer())
        return redirect("demo_vote")
    return render(request, "hosting/demo/vote.html", {"vote": election})


@never_cache
@require_safe
def demo_mail(request: HttpRequest) -> HttpResponse:
    sending = is_sending()
    files = sorted(folder().glob("*.json"), reverse=True)
    page = Paginator(files, 20).get_page(request.GET.get("page"))
    letters = [json.loads(file.read_text()) for file in page]
    return render(
        request, "hosting/demo/mail.html", {"page": page, "letters": letters, "sending": sending}
    )


@never_cache
@require_safe
def argument(request: HttpRequest) -> HttpResponse:
    """The paper's argument, told with the worker's own counts of its three examples."""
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
