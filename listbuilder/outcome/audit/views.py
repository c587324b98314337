from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from listbuilder.core.activity.models import Log
from listbuilder.core.form_pages import form_page, posted
from listbuilder.outcome.audit.checks import checks
from listbuilder.outcome.audit.forms import FindingForm
from listbuilder.outcome.audit.services import record_finding
from listbuilder.outcome.results.contests import contests
from listbuilder.outcome.results.sight import Sight
from listbuilder.setup.elections.access import (
    AUDITOR,
    OFFICER,
    election_view,
    require_role,
    roles_of,
    signed_in,
)
from listbuilder.setup.elections.models import Election
from listbuilder.vote.voting import status


@form_page
@election_view(OFFICER, AUDITOR)
def audit(request: HttpRequest, election: Election, number: int | None = None) -> HttpResponse:
    versions = election.versions.exclude(counted_at=None)
    if number is not None:
        version = get_object_or_404(versions, number=number)
    elif request.method == "POST":
        version = None  # A form names its version, so that nobody approves one they have not seen.
    else:
        version = versions.filter(set_aside_at=None).first()

    form = FindingForm(posted(request), version=version)
    if request.method == "POST":
        auditor = signed_in(request)
        require_role(auditor, election, AUDITOR)
        if form.is_valid():
            record_finding(election=election, version=version, auditor=auditor, **form.cleaned_data)
            messages.success(request, _("That is now on record."))
            return redirect(request.path)

    roles = roles_of(request.user, election)
    found = checks(election, version)
    opening = status.reconciliation(election)
    findings = Paginator(election.findings.select_related("version"), 20)
    context: dict[str, object] = {
        "election": election,
        "version": version,
        "versions": versions,
        "checks": found,
        "failures": sum(not check.holds for check in found),
        "opening": opening,
        "not_voted": opening.roll - opening.voted if opening else 0,
        "log": Log.objects.filter(pk=election.pk).first(),
        "findings": findings.get_page(request.GET.get("page")),
        "form": form if AUDITOR in roles and request.user.is_authenticated else None,
    }
    if version:
        sight, result = Sight(version, roles), version.result
        tied = [contest for contest in contests(sight) if contest.tied_rounds]
        context |= {
            "sight": sight,
            "result": result,
            "blank": result.total - result.valid,
            "candidates": sorted((result.candidates[c], c) for c in result.lot),
            "tied": tied,
            "tied_rounds": sum(contest.tied_rounds for contest in tied),
            "won_by_lot": [contest for contest in tied if contest.won_by_lot],
        }
    return render(request, "outcome/audit/audit.html", context)
