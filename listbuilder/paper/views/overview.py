from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from listbuilder.elections.access import AUDITOR, CLERK, OFFICER, signed_in
from listbuilder.elections.models import Election
from listbuilder.form_pages import form_page, posted, refusal_shown_on
from listbuilder.paper import status
from listbuilder.paper.forms import EmptyForm
from listbuilder.paper.services import batches
from listbuilder.paper.views.access import paper_view


@require_safe
@paper_view(OFFICER, CLERK, AUDITOR)
def overview(request: HttpRequest, election: Election) -> HttpResponse:
    roles: frozenset[str] = request.roles  # type: ignore[attr-defined]
    context = {
        "election": election,
        "may_type": bool(roles & {OFFICER, CLERK}),
        "may_inspect": bool(roles & {OFFICER, AUDITOR}),
        "letters": status.without_email(election).count(),
        "returned": status.returned(election).count(),
        "found": status.reconcile(election),
        "lacks_second_typist": status.lacks_second_typist(election),
    }
    return render(request, "paper/overview.html", context)


@form_page
@paper_view(OFFICER)
def empty(request: HttpRequest, election: Election) -> HttpResponse:
    pile = status.pile_of(election)
    form = EmptyForm(posted(request), initial={"empty": pile.empty if pile else 0})
    if form.is_valid():
        with refusal_shown_on(form):
            batches.record_empty(election=election, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("The number is recorded."))
            return redirect("paper:overview", election.pk)
    return render(request, "paper/empty.html", {"election": election, "form": form})
