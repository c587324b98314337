"""A selection's tabs, and the way back to it from one of its lists."""

from collections.abc import Iterator
from typing import Any

from django import template
from django.template import Context
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.office.officers.templatetags.tabs import TABS_IN_A_PHONE_ROW, Tab, current
from listbuilder.setup.balance.models import AcrossRule
from listbuilder.setup.elections.access import AUDITOR, OFFICER, TRUSTEE, national_roles
from listbuilder.setup.elections.models import Election, Selection

register = template.Library()


def _tabs(selection: Selection, roles: frozenset[str]) -> Iterator[Tab]:
    def tab(label: str, route: str) -> Tab:
        return Tab(label, reverse(route, args=[selection.pk]))

    yield tab(_("Overview"), "selections:overview")
    if roles & {OFFICER, AUDITOR}:
        yield tab(_("Candidates"), "selections:candidates")
        yield tab(_("Nominations"), "selections:nominations")
        yield tab(_("People"), "selections:people")
        if selection.joint_lists().exclude(state=Election.State.SETUP).exists():
            yield tab(_("Ballot boxes"), "selections:box")
        if AcrossRule.objects.filter(pk=selection.pk).exists():
            yield tab(_("Across lists"), "across:overview")
    if TRUSTEE in roles:
        yield tab(_("Your share"), "selections:share")


@register.inclusion_tag("components/tabs.html", takes_context=True)
def selection_tabs(context: Context, selection: Selection) -> dict[str, Any]:
    request = context["request"]
    tabs = list(_tabs(selection, national_roles(request.user, selection)))
    return {
        "tabs": tabs,
        "current": current(tabs, request.path),
        "label": _("This selection"),
        "menu": _("Menu") if len(tabs) > TABS_IN_A_PHONE_ROW else "",
    }


@register.inclusion_tag("office/selections/link.html", takes_context=True)
def link_to_selection(context: Context, election: Election) -> dict[str, Any]:
    """Only for those with a national role."""
    selection = election.selection
    may_see = selection and national_roles(context["request"].user, selection)
    return {"selection": selection if may_see else None}
