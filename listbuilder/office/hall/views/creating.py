from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from listbuilder.core.form_pages import form_page, once, posted, refusal_shown_on
from listbuilder.office.hall.forms import HallVoteForm
from listbuilder.office.hall.services.creating import create_hall_vote
from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.models import Register
from listbuilder.setup.elections.access import signed_in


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
