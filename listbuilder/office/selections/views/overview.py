"""Making a selection, and its table of lists."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from listbuilder.core.form_pages import form_page, once, posted, refusal_shown_on
from listbuilder.core.mail.services import server_status
from listbuilder.office.officers.steps import Status
from listbuilder.office.selections import creating, shared
from listbuilder.office.selections.acts import ACTS
from listbuilder.office.selections.forms import MoreListsForm, NewSelectionForm
from listbuilder.office.selections.status import rows_of
from listbuilder.office.selections.steps import steps_of
from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.models import Register
from listbuilder.setup.elections import access
from listbuilder.setup.elections.access import OFFICER, selection_view, signed_in
from listbuilder.setup.elections.models import Election, Role, Selection
from listbuilder.vote.voting.shared_key import leading_list

STAFF = {access.OFFICER, access.AUDITOR}


@form_page
@administrator_required
@once
def create(request: HttpRequest) -> HttpResponse:
    register = Register.current()
    form = NewSelectionForm(posted(request), register=register) if register else None
    if form is not None and form.is_valid():
        with refusal_shown_on(form):
            creator = signed_in(request)
            return redirect(creating.create_selection(creator=creator, **form.cleaned_data))
    return render(request, "office/selections/create.html", {"form": form})


@form_page
@selection_view(OFFICER)
@once
def add_lists(request: HttpRequest, selection: Selection) -> HttpResponse:
    lists = list(selection.all_lists())
    creating.require_room(lists)
    counts = _without_a_list(selection, lists)
    form = MoreListsForm(posted(request), column=selection.column, counts=counts)
    if form.is_valid():
        with refusal_shown_on(form):
            creating.add_lists(selection=selection, officer=signed_in(request), **form.cleaned_data)
            messages.success(request, _("Added, with the shared settings and the national roles."))
            return redirect(selection)
    return render(request, "office/selections/add_lists.html", {"form": form})


def _boxes_wait(lists: Sequence[Election]) -> bool:
    """Whether voting has ended everywhere, and the boxes are yet to be opened."""
    joint = [each for each in lists if each.is_joint]
    return bool(joint) and leading_list(joint).state == Election.State.CLOSED


def _without_a_list(selection: Selection, lists: Sequence[Election]) -> dict[str, int]:
    """The values of the selection's column that no list is for, with their numbers of members."""
    register = Register.current()
    counts = creating.columns_of(register).get(selection.column, {}) if register else {}
    covered = {
        value.casefold()
        for who in shared.eligibilities(lists).values()
        for value in shared.values_in(who, selection.column)
    }
    return {value: count for value, count in counts.items() if value.casefold() not in covered}


@require_safe
@selection_view(*Role.Kind)
def overview(request: HttpRequest, selection: Selection) -> HttpResponse:
    roles, lists = request.roles, list(selection.all_lists())  # type: ignore[attr-defined]
    rows, waiting = rows_of(lists), [e for e in lists if e.state == Election.State.SETUP]
    steps = steps_of(selection, lists) if roles & STAFF else []
    blocked = [step for step in steps if step.blockers]
    context: dict[str, Any] = {
        "rows": rows,
        "steps": steps,
        "blocked": blocked,
        "staff": bool(roles & STAFF),
        "figures": bool(roles & access.SEE_FIGURES),
        "is_public": any(row.published for row in rows),
        "begun": len(waiting) < len(lists),
        "paused": [e for e in lists if e.is_joint and e.state == Election.State.PAUSED],
        "boxes_wait": _boxes_wait(lists),
        "drawing": any(row.is_drawing or (row.version and row.version.is_counting) for row in rows),
    }
    if OFFICER in roles:
        officer = signed_in(request)
        unready = blocked or any(row.missing for row in rows if row.election.is_joint)
        to_do = [step for step in steps if step.status == Status.TO_DO] or blocked
        may_add = creating.may_add_to(lists)
        context |= {
            "acts": [
                (act, reverse(f"selections:{name}", args=[selection.pk]))
                for name, act in ACTS.items()
                if any(act.offered(row, officer) for row in rows)
                and not (name == "open" and blocked)
            ],
            "next_step": to_do[0] if unready and to_do else None,
            "may_add": may_add,
            "without_a_list": _without_a_list(selection, lists) if may_add else {},
            "server": server_status(),
        }
    return render(request, "office/selections/overview.html", context)
