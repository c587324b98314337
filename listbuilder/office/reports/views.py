from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import Reviewed, form_page, posted, refusal_shown_on
from listbuilder.core.mail.letters import public_url
from listbuilder.office.reports import services
from listbuilder.office.reports.forms import RemarksForm
from listbuilder.office.reports.models import Remarks
from listbuilder.office.reports.report import published_reports, report_of
from listbuilder.office.selections.views.public import public_selections
from listbuilder.outcome.results.models import published_elections
from listbuilder.setup.elections.access import AUDITOR, OFFICER, election_view, roles_of, signed_in
from listbuilder.setup.elections.models import Election


@require_safe
def report(request: HttpRequest, election_id: UUID) -> HttpResponseBase:
    """Public once the list is, and until then for officers and auditors."""
    if election := published_elections().filter(pk=election_id).first():
        return _page(request, election)
    return election_view(OFFICER, AUDITOR)(_page)(request, election_id)


def _page(request: HttpRequest, election: Election) -> HttpResponse:
    context = {
        "election": election,
        "report": report_of(election),
        "roles": roles_of(request.user, election),
        "address": public_url("reports:report", election.pk),
    }
    return render(request, "office/reports/report.html", context)


@require_safe
def selection_report(request: HttpRequest, selection_id: UUID) -> HttpResponse:
    """The reports of a selection's published lists, one after another."""
    selection = get_object_or_404(public_selections(), pk=selection_id)
    lists = list(selection.all_lists())
    reports = published_reports(lists)
    context = {
        "selection": selection,
        "lists": [(each, reports.get(each)) for each in lists],
        "address": public_url("reports:selection", selection.pk),
        "contact_for": lists[0].pk,
    }
    return render(request, "office/reports/selection.html", context)


@form_page
@election_view(OFFICER)
def remarks(request: HttpRequest, election: Election) -> HttpResponse:
    def stored() -> dict[str, object]:
        words = election.findings.exclude(text="").values_list("text", "answer")
        return {"text": Remarks.of(election).text, _("the findings"): list(words)}

    reviewed = Reviewed(request, stored)
    saved, findings = Remarks.of(election), list(election.findings.exclude(text="").order_by("pk"))
    initial = {"text": saved.text, "quoted": list(saved.quoted)}
    form = RemarksForm(posted(request), initial=initial, findings=findings)
    if form.is_valid():
        text, quoted = form.cleaned_data["text"], form.cleaned_data.get("quoted", [])
        words = [f"{each.text} {each.answer}" for each in findings if each.pk in quoted]
        with refusal_shown_on(form):
            services.require_no_voter(election, [text, *words])
            with reviewed.unchanged(form, election.lock):
                officer = signed_in(request)
                services.save_remarks(election=election, officer=officer, text=text, quoted=quoted)
            messages.success(request, _("The remarks are saved."))
            return redirect("reports:report", election.pk)
    return render(request, "office/reports/remarks.html", {"form": form, "reviewed": reviewed})
