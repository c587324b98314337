"""Making a selection, its table of lists, and the acts on all or some of them."""

from collections.abc import Sequence
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from counting.balance.rules import Balance
from counting.result import load_result
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.core.mail.services import server_status
from listbuilder.office.officers.steps import Status
from listbuilder.office.selections import creating, shared
from listbuilder.office.selections.acts import ACTS, act_on
from listbuilder.office.selections.forms import MoreListsForm, NewSelectionForm
from listbuilder.office.selections.status import Row, rows_of
from listbuilder.office.selections.steps import steps_of
from listbuilder.outcome.results.explanations import verdicts
from listbuilder.outcome.results.models import ListVersion, VersionFiles
from listbuilder.party.members.access import administrator_required
from listbuilder.party.members.models import Register
from listbuilder.setup.balance.sentences import all_sentences
from listbuilder.setup.elections import access
from listbuilder.setup.elections.access import OFFICER, selection_view, signed_in
from listbuilder.setup.elections.models import Election, Role, Selection, date_sentences
from listbuilder.setup.elections.rules import rule_sentences
from listbuilder.setup.rolls.models import PlannedReminder
from listbuilder.vote.verifiable.services.freezing import make_credentials
from listbuilder.vote.voting.shared_key import leading_list

STAFF = {access.OFFICER, access.AUDITOR}
SEE_FIGURES = STAFF | {access.TRUSTEE, access.OBSERVER}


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
        "figures": bool(roles & SEE_FIGURES),
        "is_public": selection.lists.filter(versions__published_at__isnull=False).exists(),
        "setting_up": bool(waiting),
        "begun": len(waiting) < len(lists),
        "paused": [e for e in lists if e.is_joint and e.state == Election.State.PAUSED],
        "boxes_wait": _boxes_wait(lists),
        "drawing": any(row.is_drawing or (row.version and row.version.is_counting) for row in rows),
    }
    if OFFICER in roles:
        officer = signed_in(request)
        offered = [name for name, act in ACTS.items() if any(act.offered(r, officer) for r in rows)]
        unready = blocked or any(row.missing for row in rows if row.election.is_joint)
        to_do = [step for step in steps if step.status == Status.TO_DO] or blocked
        may_add = not any(e.is_joint and e.state != Election.State.SETUP for e in lists)
        context |= {
            "acts": [
                (name, ACTS[name].title, reverse(f"selections:{name}", args=[selection.pk]))
                for name in offered
                if name != "open" or not blocked
            ],
            "next_step": to_do[0] if unready and to_do else None,
            "may_add": may_add,
            "without_a_list": _without_a_list(selection, lists) if may_add else {},
            "server": server_status(),
        }
    return render(request, "office/selections/overview.html", context)


@form_page
@selection_view(OFFICER)
def act(request: HttpRequest, selection: Selection, name: str) -> HttpResponseBase:
    if name == "open" and request.method == "POST":  # before `once` begins its transaction
        for election in selection.joint_lists():
            make_credentials(election)
    return _act(request, selection, name)


@once
def _act(request: HttpRequest, selection: Selection, name: str) -> HttpResponse:
    """The page shows each list that it offers, and its form holds only for what it showed."""
    chosen, officer = ACTS[name], signed_in(request)

    def read() -> dict[str, object]:
        rows = rows_of(list(selection.all_lists()))
        offered = (row for row in rows if chosen.offered(row, officer))
        return {
            f"“{row.election.list_name}”": [row.election.pk, chosen.shown(row)] for row in offered
        }

    reviewed = Reviewed(request, read, required=True)
    form = chosen.form(posted(request), election=_for_the_form(selection))
    ticked = request.POST.getlist("lists")
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            ids = [each.pk for each in selection.all_lists() if str(each.pk) in ticked]
            done = act_on(
                selection=selection,
                officer=officer,
                act=chosen,
                list_ids=ids,
                data=form.cleaned_data,
            )
            names = "; ".join(election.list_name for election in done)
            messages.success(request, chosen.done % {"names": names})
            return redirect(selection)
    lists = list(selection.all_lists())
    rows = rows_of(lists)
    offered = [row for row in rows if chosen.offered(row, officer)]
    context = {
        "act": chosen,
        "form": form,
        "reviewed": reviewed,
        "rows": offered,
        "others": [row for row in rows if row not in offered],
        "ticked": ticked if form.is_bound else [str(row.election.pk) for row in offered],
        "zone": shared.timetable(selection).time_zone,
    }
    context |= _details(name, selection, lists, offered)
    return render(request, f"office/selections/acts/{name.replace('-', '_')}.html", context)


def _for_the_form(selection: Selection) -> Election:
    """The shared time zone, and the latest deadline."""
    election = shared.timetable(selection)
    election.language, election.second_language = selection.language, selection.second_language
    deadlines = selection.lists.exclude(closes_at=None).order_by("closes_at")
    election.closes_at = deadlines.values_list("closes_at", flat=True).last()
    return election


def _details(
    name: str, selection: Selection, lists: list[Election], rows: list[Row]
) -> dict[str, Any]:
    """What the act's page shows besides the rows."""
    if name == "open":
        told = [_to_be_frozen(row) for row in rows]
        common = (
            [sentence for sentence in told[0] if all(sentence in each for each in told)]
            if told
            else []
        )
        return {
            "blocked": [step for step in steps_of(selection, lists) if step.blockers],
            "common": common,
            "details": [
                (row, [sentence for sentence in own if sentence not in common])
                for row, own in zip(rows, told, strict=True)
            ],
            "server": server_status(),
        }
    if name in ("sign", "publish"):
        versions = [row.version if name == "sign" else row.certified for row in rows]
        return {"details": list(zip(rows, _counted([v for v in versions if v]), strict=True))}
    if name == "plan-reminder":
        planned = PlannedReminder.objects.filter(
            election__selection=selection, state=PlannedReminder.State.WAITING
        )
        times = list(planned.order_by("at").values_list("election", "at"))
        return {"details": [(r, [at for pk, at in times if pk == r.election.pk]) for r in rows]}
    return {"details": [(row, None) for row in rows]}


def _to_be_frozen(row: Row) -> list[str]:
    balance = None if row.balance == Balance() else row.balance
    closing = date_sentences(row.election)[1]
    return [closing, *rule_sentences(row.election), *all_sentences(balance, public=False)]


def _counted(versions: list[ListVersion]) -> list[dict[str, object]]:
    records = dict(VersionFiles.objects.filter(pk__in=versions).values_list("pk", "record"))
    results = [load_result(bytes(records[version.pk])) for version in versions]
    return [
        {"version": version, "result": result, "falls_short": not verdicts(result)[0].holds}
        for version, result in zip(versions, results, strict=True)
    ]
