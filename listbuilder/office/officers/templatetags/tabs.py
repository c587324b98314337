"""The tabs of the site and of an election, in their order. Each is for those who may open it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django import template
from django.http import HttpRequest
from django.template import Context
from django.urls import reverse
from django.utils.translation import gettext as _

from listbuilder.office.hall.selectors import desk_is_open
from listbuilder.office.nominations.models import Call
from listbuilder.outcome.comparisons.services import may_compare
from listbuilder.outcome.results.models import current_version
from listbuilder.setup.elections.access import (
    AUDITOR,
    CLERK,
    HELP_DESK,
    OBSERVER,
    OFFICER,
    TRUSTEE,
    roles_of,
)
from listbuilder.setup.elections.models import Election
from listbuilder.vote.paper.status import without_email

register = template.Library()

TABS_IN_A_PHONE_ROW = 4


@dataclass(frozen=True)
class Tab:
    label: str
    url: str
    # Paths outside `url` on which this tab is also the current one, by their start.
    also: tuple[str, ...] = ()


def _of_the_site(request: HttpRequest) -> Iterator[Tab]:
    administrator = getattr(getattr(request, "user", None), "is_administrator", False)
    if administrator:
        yield Tab(_("Elections"), reverse("home"))
        yield Tab(_("Members"), reverse("members:list"))
        yield Tab(_("Personal data"), reverse("retention:overview"))
        yield Tab(_("Administrators"), reverse("accounts:administrators"))
        yield Tab(_("Party"), reverse("branding:party"))
        yield Tab(_("Party’s log"), reverse("office:party_log"))


def _of_an_election(election: Election, roles: frozenset[str]) -> Iterator[Tab]:
    def tab(label: str, route: str) -> Tab:
        return Tab(label, reverse(route, args=[election.pk]))

    officer, staff = OFFICER in roles, bool(roles & {OFFICER, AUDITOR})
    vote = election.source == Election.Source.VOTE
    begun, frozen = election.state != Election.State.SETUP, election.state == Election.State.FROZEN
    purged = election.purged_at is not None

    if vote and roles - {CLERK, HELP_DESK}:
        # A page without a tab of its own is one of the overview's tasks.
        overview = reverse("office:overview", args=[election.pk])
        yield Tab(_("Overview"), overview, also=(overview.removesuffix("overview/"),))
    observer = OBSERVER in roles and not staff
    if observer and (TRUSTEE in roles or not vote):  # Otherwise the overview is this page.
        yield tab(_("Observing"), "disputes:observe")
    if vote and staff:
        yield tab(_("Candidates"), "candidates:list")
    if staff and not purged and Call.of(election):
        yield tab(_("Nominations"), "nominations:list")
    if vote and staff:
        yield tab(_("Roll"), "rolls:roll")
    if election.in_hall and officer:
        yield tab(_("Hall"), "hall:home")
    # All that a hall can mail is the result.
    if vote and officer and not purged and (frozen or not election.in_hall):
        yield tab(_("Mail"), "rolls:mail")
    if vote and HELP_DESK in roles:
        yield tab(_("Help desk"), "rolls:help_desk")
    if election.in_hall and (CLERK in roles or (officer and desk_is_open(election))):
        yield tab(_("Desk"), "hall:desk")
    if election.uses_paper and (staff or CLERK in roles):
        yield tab(_("Paper"), "paper:overview")
    elif (
        vote
        and officer
        and election.state in Election.BEFORE_CLOSE
        and without_email(election).exists()
    ):
        yield tab(_("Letters"), "paper:letters")
    if vote and staff and begun:
        yield tab(_("Ballot box"), "voting:box")
    if vote and TRUSTEE in roles:
        yield tab(_("Your share"), "voting:share")
    if staff and begun:  # Until then the task list leads there.
        yield tab(_("Balance"), "balance:rules")
    if (staff or observer) and frozen:
        yield tab(_("The list"), "results:list")
    if frozen and (version := current_version(election)) and may_compare(version, roles):
        yield tab(_("Compare methods"), "comparisons:compare")
    if AUDITOR in roles or (officer and (frozen or election.findings.exists())):
        yield tab(_("Audit"), "audit:audit")
    if staff and begun and (election.standing or election.proposals.exists()):
        yield tab(_("Disputes"), "disputes:home")
    if staff and election.state in Election.OVER:
        yield tab(_("Report"), "reports:report")
    if staff:
        yield tab(_("People"), "office:people")
    if staff or observer:
        yield tab(_("Log"), "office:log")


@register.inclusion_tag("components/tabs.html", takes_context=True)
def site_tabs(context: Context) -> dict[str, Any]:
    request = context.get("request")
    if request is None:  # Django renders the page for a server error without one.
        return {}
    tabs = list(_of_the_site(request))
    return {"tabs": tabs, "current": current(tabs, request.path), "label": _("Main")}


@register.inclusion_tag("components/tabs.html", takes_context=True)
def election_tabs(context: Context, election: Election) -> dict[str, Any]:
    request = context["request"]
    roles = getattr(request, "roles", None) or roles_of(request.user, election)
    tabs = list(_of_an_election(election, roles))
    return {
        "tabs": tabs,
        "current": current(tabs, request.path),
        "label": _("This election"),
        "menu": _("Menu") if len(tabs) > TABS_IN_A_PHONE_ROW else "",
    }


def current(tabs: list[Tab], path: str) -> Tab | None:
    """The tab whose address shares the longest start with `path`."""
    matches = {
        len(start): tab for tab in tabs for start in (tab.url, *tab.also) if path.startswith(start)
    }
    return matches[max(matches)] if matches else None
