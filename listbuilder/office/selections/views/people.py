"""The candidates of all the lists, and who has a role in all of them."""

from uuid import UUID

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from listbuilder.core.errors import Refusal
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.office.campaign.forms import ColumnsForm, SheetForm
from listbuilder.office.campaign.spreadsheet import LIST, kinds_for, read_people
from listbuilder.office.officers.forms import InvitationForm
from listbuilder.office.officers.views.people import people_context, tell_of
from listbuilder.office.selections import importing
from listbuilder.office.selections.forms import PersonsForm
from listbuilder.office.selections.people import candidates_of, groups_of, link, tell_apart
from listbuilder.setup.elections import services
from listbuilder.setup.elections.access import (
    AUDITOR,
    OFFICER,
    require_national,
    selection_view,
    signed_in,
)
from listbuilder.setup.elections.models import Election, Invitation, Role, Selection

LAYOUT = "office/selections/page.html"


@require_safe
@selection_view(OFFICER, AUDITOR)
def candidates(request: HttpRequest, selection: Selection) -> HttpResponse:
    standing, groups = candidates_of(selection), groups_of(selection)
    lists = list(selection.joint_lists())
    context = {
        "lists": [(each, [c for c in standing if c.election_id == each.pk]) for each in lists],
        "on_several": {c.pk for group in groups if group.is_one for c in group.candidates},
        "unsettled": {c.pk for group in groups if group.is_one is None for c in group.candidates},
        "setting_up": any(election.state == Election.State.SETUP for election in lists),
    }
    return render(request, "office/selections/candidates.html", context)


@form_page
@selection_view(OFFICER)
@once
def spreadsheet(request: HttpRequest, selection: Selection) -> HttpResponse:
    questions, lists = importing.questions_of(selection), list(selection.joint_lists())
    if "sheet" in request.POST:
        data = request.POST.dict()
    elif (upload := SheetForm(posted(request), request.FILES or None)).is_valid():
        sheet = upload.cleaned_data["sheet"]
        data = ColumnsForm.proposal(sheet, importing.guess_with_lists(sheet, questions, lists))
    else:
        first = {"layout": LAYOUT, "form": upload, "lists": lists}
        return render(request, "office/campaign/office/spreadsheet.html", first)

    reviewed = Reviewed(request, lambda: {_("the candidates"): importing.words_of(lists)})
    kinds = kinds_for(questions, selection.second_language) | {LIST: _("List")}
    form, plan = ColumnsForm(data, kinds=kinds), None
    shown = " ".join(form.kinds()) if form.is_valid() else ""
    if form.is_valid():
        with refusal_shown_on(form):
            people = read_people(form.table, form.kinds(), questions)
            plan = importing.plan_lists(selection, people)
            if "apply" in request.POST and not plan.problems:
                if request.POST.get("shown", shown) != shown:
                    raise Refusal(_("You changed the columns, so check the rows again first."))
                with reviewed.unchanged(form, selection.lock):
                    plan = importing.import_into_lists(
                        selection=selection,
                        officer=signed_in(request),
                        people=people,
                        send_links=form.cleaned_data["send_links"],
                    )
                done = _("Candidates added: %(added)d. Changed: %(changed)d.")
                messages.success(request, done % {"added": plan.added, "changed": plan.changed})
                return redirect(selection)
    context = {"layout": LAYOUT, "form": form, "plan": plan, "shown": shown, "reviewed": reviewed}
    return render(request, "office/campaign/office/preview.html", context)


@form_page
@selection_view(OFFICER)
@once
def persons(request: HttpRequest, selection: Selection) -> HttpResponse:
    def new_form(data: QueryDict | None) -> PersonsForm:
        return PersonsForm(data, groups=groups_of(selection), candidates=candidates_of(selection))

    def stored() -> dict[str, object]:
        return {_("the candidates"): [(g.key, str(g), g.is_one) for g in groups_of(selection)]}

    reviewed, form = Reviewed(request, stored), new_form(posted(request))
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            for ids, are_one in form.answers():
                settle = link if are_one else tell_apart
                settle(selection=selection, officer=signed_in(request), candidate_ids=ids)
            messages.success(request, _("Your answers are saved."))
            return redirect(selection)
    return render(request, "office/selections/persons.html", {"form": form, "reviewed": reviewed})


@form_page
@selection_view(OFFICER, AUDITOR)
@once
def people(request: HttpRequest, selection: Selection) -> HttpResponse:
    first = selection.all_lists()[0]
    if request.method == "POST":
        require_national(signed_in(request), selection, OFFICER)
    form = InvitationForm(posted(request), election=first, national=True)
    if form.is_valid():
        with refusal_shown_on(form):
            made = services.invite(
                election=first, officer=signed_in(request), national=True, **form.cleaned_data
            )
            messages.success(request, tell_of(made))
            return redirect("selections:people", selection.pk)
    held = Role.objects.filter(election__selection=selection).select_related("user", "election")
    roles = list(held.order_by("election__position", "pk"))
    national = {(r.user_id, r.kind): r for r in reversed(roles) if r.national}
    invitations = list(Invitation.objects.filter(election__selection=selection, national=True))
    context = people_context(form, first, list(national.values())[::-1], invitations) | {
        "layout": LAYOUT,
        "election": first,
        "deputies": [
            (each, [role for role in roles if role.election_id == each.pk and not role.national])
            for each in selection.all_lists()
        ],
    }
    return render(request, "office/selections/people.html", context)


@require_POST
@selection_view(OFFICER)
def cancel_invitation(
    request: HttpRequest, selection: Selection, invitation_id: UUID
) -> HttpResponse:
    national = Invitation.objects.filter(election__selection=selection, national=True)
    if invitation := national.filter(pk=invitation_id).first():
        services.cancel_invitation(invitation=invitation, officer=signed_in(request))
        messages.success(request, _("The invitation was cancelled. Its link no longer works."))
    return redirect("selections:people", selection.pk)
