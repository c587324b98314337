"""The national officers' pages on balance across a selection's lists."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from counting.across.rule import Rule, Trial
from listbuilder.core.form_pages import Reviewed, form_page, once, posted, refusal_shown_on
from listbuilder.office.across import services
from listbuilder.office.across.forms import ReserveForm, RuleForm
from listbuilder.outcome.results.across import percent
from listbuilder.outcome.results.models import ListVersion
from listbuilder.outcome.results.reader import LEAST_BALLOTS
from listbuilder.outcome.results.settling import progress_of, settle_if_ready
from listbuilder.setup.balance.across import frozen_rule, in_full, plan_of
from listbuilder.setup.balance.models import AcrossRule
from listbuilder.setup.elections.access import AUDITOR, OFFICER, selection_view, signed_in
from listbuilder.setup.elections.models import Selection


@require_safe
@selection_view(OFFICER, AUDITOR)
def overview(request: HttpRequest, selection: Selection) -> HttpResponse:
    roles: frozenset[str] = request.roles  # type: ignore[attr-defined]
    row, may_change = services.rule_of(selection), services.may_change(selection)
    context: dict[str, Any] = {
        "row": row,
        "may_change": may_change,
        "editing": may_change and OFFICER in roles,
    }
    if row and row.settled_at:
        context |= _settlement(row, auditor=AUDITOR in roles)
    elif row:
        plan = plan_of(row)
        rooms = plan.outlook.rooms if plan.outlook else {}
        context |= {
            "sentences": in_full(plan.rule),
            "plan": plan,
            "holders_url": reverse(
                "selections:tag", args=[selection.pk], query={"name": row.tag, "across": ""}
            ),
            "lists": [(m, plan.tags.get(m.id), rooms.get(m.id)) for m in plan.rule.lists],
            "awaited": progress_of(row)[1] if row.frozen else [],
        }
    return render(request, "office/across/overview.html", context)


def _settlement(row: AcrossRule, *, auditor: bool) -> dict[str, Any]:
    rule = frozen_rule(row)
    versions = ListVersion.objects.filter(
        election__selection=row.pk, stored_rules__has_key="across"
    )
    records = {each.list: each for version in versions if (each := version.rules.across)}
    outcome = next(iter(records.values())).outcome
    changes = [
        {
            "list": member,
            "change": change,
            "kept": rule.member(change.kept).name if change.kept else "",
            "trials": [_trial(rule, trial, auditor) for trial in change.trials],
        }
        for member in rule.lists
        if member.id in records
        for change in records[member.id].changes
    ]
    return {
        "sentences": in_full(rule),
        "outcome": outcome,
        "changes": changes,
        "last_round": [_trial(rule, trial, auditor) for trial in outcome.trials],
        "stuck": [(each.name, rule.member(each.list).name) for each in outcome.stuck],
        "without": [rule.member(key).name for key in outcome.without],
    }


def _trial(rule: Rule, trial: Trial, auditor: bool) -> tuple[str, str]:
    margin = _("A margin of %(percent)s%%: %(lead)d of %(valid)d ballots.")
    words = {
        "": margin % {**vars(trial), "percent": percent(trial)}
        if auditor or trial.valid >= LEAST_BALLOTS
        else _("With so few ballots, only auditors see the margin."),
        "full": _("It has no top place left for another holder of the tag."),
        "fails": _("Its candidates, hard rules and kept places allow no more holders there."),
        "double": _("The change would give somebody a second top place."),
    }
    return rule.member(trial.list).name, words[trial.skipped]


@form_page
@selection_view(OFFICER)
@once
def rule(request: HttpRequest, selection: Selection) -> HttpResponse:
    services.require_changeable(selection)
    reviewed = Reviewed(request, lambda: RuleForm.stored_values(services.rule_of(selection)))
    lists = list(selection.joint_lists())
    form = RuleForm(posted(request), lists=lists, row=services.rule_of(selection))
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            services.set_rule(selection=selection, officer=signed_in(request), **form.values())
            return redirect("across:overview", selection.pk)
    return render(request, "office/across/rule.html", {"form": form, "reviewed": reviewed})


@form_page
@selection_view(OFFICER)
@once
def reserve(request: HttpRequest, selection: Selection) -> HttpResponse:
    services.require_changeable(selection)
    if (row := services.rule_of(selection)) is None:
        return redirect("across:overview", selection.pk)
    plan = plan_of(row)

    def stored() -> dict[str, int]:
        rules = services.reservations(plan)
        return {m.id: rules[m.id].keys["at_least"] if m.id in rules else 0 for m in plan.rule.lists}

    reviewed = Reviewed(request, stored)
    form = ReserveForm(posted(request), lists=plan.rule.lists, initial=stored())
    if form.is_valid():
        with refusal_shown_on(form), reviewed.unchanged(form, selection.lock):
            services.reserve(
                selection=selection, officer=signed_in(request), places=form.cleaned_data
            )
            return redirect("across:overview", selection.pk)
    context = {"form": form, "reviewed": reviewed, "plan": plan}
    return render(request, "office/across/reserve.html", context)


@require_POST
@selection_view(OFFICER)
@once
def remove(request: HttpRequest, selection: Selection) -> HttpResponse:
    services.remove(selection=selection, officer=signed_in(request))
    messages.success(request, _("The rule across lists was removed. Reserved places stay."))
    return redirect("across:overview", selection.pk)


@require_POST
@selection_view(OFFICER)
def try_again(request: HttpRequest, selection: Selection) -> HttpResponse:
    if row := services.rule_of(selection):
        settle_if_ready(row, again=True)
    return redirect("across:overview", selection.pk)
