"""Setting a selection's rule across lists, or reserving places instead, until a list opens."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.office.selections.shared import share
from listbuilder.office.selections.shared_balance import SHARED_BALANCE, new_tags, spelt, tags_in
from listbuilder.party.members.models import User
from listbuilder.setup.balance import events
from listbuilder.setup.balance.across import Plan, in_full, plan_of
from listbuilder.setup.balance.models import AcrossRule, BalanceRule
from listbuilder.setup.balance.selectors import balance_of, verdict_on
from listbuilder.setup.balance.services import remove_rule, save_rule
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.services import begin_selection_act


def rule_of(selection: Selection) -> AcrossRule | None:
    return AcrossRule.objects.filter(pk=selection.pk).select_related("selection", "job").first()


def may_change(selection: Selection) -> bool:
    opened = selection.joint_lists().exclude(state=Election.State.SETUP)
    return not (opened.exists() or AcrossRule.objects.filter(pk=selection.pk).exclude(frozen=None))


def require_changeable(selection: Selection) -> None:
    if not may_change(selection):
        raise Refusal(_("A list has opened, so the rule across lists can no longer be changed."))


@transaction.atomic
def set_rule(*, selection: Selection, officer: User, **values: Any) -> None:
    """`values` are fields of `AcrossRule`. A tag that no list has yet becomes a private one."""
    lists = _begin(selection, officer)
    values["tag"] = spelt(values["tag"], tags_in(SHARED_BALANCE.of(selection)))
    row, _created = AcrossRule.objects.update_or_create(selection=selection, defaults=values)
    rule = plan_of(row).rule
    if changes := dict.fromkeys(new_tags(selection, [row.tag]), rule.public):
        share(selection=selection, officer=officer, subject=SHARED_BALANCE, changes=changes)
    for election in lists:
        record(election.pk, events.AcrossSet(" ".join(in_full(rule))), actor=officer)


@transaction.atomic
def remove(*, selection: Selection, officer: User) -> None:
    lists = _begin(selection, officer)
    if row := rule_of(selection):
        row.delete()
        for election in lists:
            record(election.pk, events.AcrossRemoved(), actor=officer)


def reservations(plan: Plan) -> dict[str, BalanceRule]:
    """By each list's id: its own hard rule that gives the tag a least number of the top places."""
    tops = {member.id: member.top for member in plan.rule.lists}
    return {
        str(row.election_id): row
        for row in BalanceRule.objects.filter(tag__in=plan.tags.values())
        if row.keys.keys() == {"top", "at_least"} and row.keys["top"] == tops[str(row.election_id)]
    }


@transaction.atomic
def reserve(*, selection: Selection, officer: User, places: Mapping[str, int]) -> None:
    """`places` has a number by a list's id. Each becomes a hard rule of that list alone."""
    lists = _begin(selection, officer)
    if (row := rule_of(selection)) is None:
        raise Refusal(_("Another officer has removed this in the meantime."))
    plan = plan_of(row)
    reserved = reservations(plan)
    for election in lists:
        key = str(election.pk)
        old = reserved.get(key)
        if key not in places or places[key] == (old.keys["at_least"] if old else 0):
            continue
        if old and not places[key]:
            remove_rule(row=old, officer=officer)
            continue
        keys = {"top": plan.rule.member(key).top, "at_least": places[key]}
        save_rule(election=election, officer=officer, keys=keys, tag_name=row.tag, row=old)
        if problem := verdict_on(balance_of(election), election).problem:
            raise Refusal(f"{election.list_name}: {problem}")


def _begin(selection: Selection, officer: User) -> list[Election]:
    lists = begin_selection_act(selection, officer)
    require_changeable(selection)
    return [election for election in lists if election.is_joint]
