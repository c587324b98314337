"""Changes after the count. A form names the version that it changes by its id, in the address."""

from uuid import UUID

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from listbuilder.core.form_pages import form_page, posted, refusal_shown_on
from listbuilder.outcome.results.forms.changes import (
    ChangeForm,
    StepDownForm,
    WaiveForm,
    WithdrawForm,
)
from listbuilder.outcome.results.models import current_version
from listbuilder.outcome.results.services import changes
from listbuilder.setup.elections.access import OFFICER, election_view, signed_in
from listbuilder.setup.elections.models import Election

FORMS: dict[str, type[ChangeForm]] = {
    "withdrawal": WithdrawForm,
    "step-down": StepDownForm,
    "waiver": WaiveForm,
}


@form_page
@election_view(OFFICER)
def change(request: HttpRequest, election: Election, version_id: UUID, kind: str) -> HttpResponse:
    if kind not in FORMS:
        raise Http404
    version = current_version(election)
    if version is None or version.pk != version_id:
        return _out_of_date(request, election)
    form = FORMS[kind](posted(request), version=version)
    if form.is_valid():
        with refusal_shown_on(form):
            form.save(signed_in(request))
            return redirect("results:list", election.pk)
    context = {"election": election, "version": version, "form": form, "kind": kind}
    return render(request, "outcome/results/change.html", context)


@require_POST
@election_view(OFFICER)
def set_aside(request: HttpRequest, election: Election, version_id: UUID) -> HttpResponse:
    version = current_version(election)
    if version is None or version.pk != version_id:
        return _out_of_date(request, election)
    changes.set_aside(version=version, officer=signed_in(request))
    messages.success(request, _("The change was set aside."))
    return redirect("results:list", election.pk)


def _out_of_date(request: HttpRequest, election: Election) -> HttpResponse:
    messages.warning(
        request,
        _("The list has changed since you opened that page. Check whether your change is in it."),
    )
    return redirect("results:list", election.pk)
