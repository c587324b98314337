from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from listbuilder.core.form_pages import form_page, once, posted, refusal_shown_on
from listbuilder.office.hall.forms import CopyForm, HallVoteForm
from listbuilder.office.hall.services.creating import copy_election, create_hall_vote
from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.models import Register
from listbuilder.setup.elections.access import OFFICER, election_view, require_vote, signed_in
from listbuilder.setup.elections.models import Election


@form_page
@administrator_required
@once
def create(request: HttpRequest) -> HttpResponse:
    register = Register.current()
    if register is None:
        return render(request, "office/hall/create.html")
    form = HallVoteForm(posted(request), register=register)
    if form.is_valid():
        with refusal_shown_on(form):
            election = create_hall_vote(
                creator=signed_in(request),
                selection=form.selection(),
                **{name: form.cleaned_data[name] for name in form.base_fields},
            )
            return redirect("hall:home", election.pk)
    return render(request, "office/hall/create.html", {"form": form})


@form_page
@election_view(OFFICER)
@once
def copy(request: HttpRequest, election: Election) -> HttpResponse:
    require_vote(election)
    form = CopyForm(posted(request), election=election)
    if form.is_valid():
        with refusal_shown_on(form):
            twin = copy_election(source=election, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("This is the copy. It has no dates, and is not open yet."))
            return redirect("hall:home", twin.pk) if twin.in_hall else redirect(twin)
    return render(request, "office/hall/copy.html", {"election": election, "form": form})
