from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.setup.elections.access import AUDITOR, CLERK, OFFICER, signed_in
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper import status
from listbuilder.vote.paper.forms import EmptyForm
from listbuilder.vote.paper.services import batches
from listbuilder.vote.paper.views.access import paper_view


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
    return render(request, "vote/paper/overview.html", context)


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
    return render(request, "vote/paper/empty.html", {"election": election, "form": form})
