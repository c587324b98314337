"""Opening, mailing, extending, closing, signing and publishing, on all lists or on some.

Each calls the service of a single election for every list, so each list logs its own.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any
from uuid import UUID, uuid4

from django import forms
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from listbuilder.core.errors import Refusal
from listbuilder.core.languages.bilingual import add_second_fields
from listbuilder.core.texts import Text
from listbuilder.office.officers.services import close_voting, extend_voting, open_voting
from listbuilder.office.selections.shared import refusal_in
from listbuilder.office.selections.status import Row, rows_of
from listbuilder.outcome.results.certifying import mail_result, publish, sign
from listbuilder.outcome.results.models import ListVersion
from listbuilder.party.members.models import User
from listbuilder.setup.elections.forms import ExtensionForm
from listbuilder.setup.elections.models import Election, Selection
from listbuilder.setup.elections.rules import rule_values
from listbuilder.setup.elections.services import begin_selection_act
from listbuilder.setup.rolls.message_forms import NoticeForm, PlanForm
from listbuilder.setup.rolls.services.mailing import send_reminders
from listbuilder.setup.rolls.services.messages import plan_reminder, send_notice

State = Election.State


@dataclass(frozen=True)
class Act:
    title: Text
    button: Text
    done: Text  # with the lists' `names`
    # Whether this officer can do it in a list now, as far as its row tells.
    offered: Callable[[Row, User], bool]
    # What the officer was shown of a list. If it has changed since, nothing is done.
    shown: Callable[[Row], object]
    # Gets a row, the officer, and the cleaned data of `form`.
    carry_out: Callable[[Row, User, Mapping[str, Any]], object]
    form: Callable[..., forms.Form] = lambda data, election: forms.Form(data)
    leads_on: bool = False  # It is the next step when offered, so its button stands out.


def _to_open(row: Row) -> object:
    election = row.election
    rules = [election.title, election.language, rule_values(election)]
    return [row.log_head, row.rolls.latest and row.rolls.latest.pk, rules]


def _findings(row: Row) -> list[int]:
    return [finding.pk for finding in row.findings]


def _in_force(row: Row) -> bool:
    return row.election.standing != Election.Standing.ANNULLED


def _may_sign(row: Row, officer: User) -> bool:
    is_draft = row.version is not None and row.version.state == ListVersion.State.DRAFT
    is_due = is_draft and not row.awaits_settlement
    return is_due and officer.pk not in row.signers and _in_force(row)


def _sign(row: Row, officer: User, data: Mapping[str, Any]) -> None:
    assert row.version is not None
    sign(version=row.version, officer=officer, fingerprint=row.version.fingerprint)


def _may_publish(row: Row, officer: User) -> bool:
    return row.certified is not None and row.certified.published_at is None and _in_force(row)


def _publish(row: Row, officer: User, data: Mapping[str, Any]) -> None:
    assert row.certified is not None
    publish(version=row.certified, officer=officer)


def _may_mail(row: Row) -> bool:
    """A re-run's members cannot be matched with the other lists', so it mails from its own page."""
    return row.election.is_joint and row.election.purged_at is None


def _may_mail_result(row: Row, officer: User) -> bool:
    return row.published is not None and not row.is_mailed and _may_mail(row) and _in_force(row)


def _mail_result(row: Row, officer: User, data: Mapping[str, Any]) -> None:
    assert row.published is not None
    mail_result(version=row.published, officer=officer, **data)


class _OccasionForm(forms.Form):
    """It asks nothing, and gives all the lists one `occasion`."""

    def clean(self) -> dict[str, Any]:
        return {"occasion": uuid4().hex}


def _notice_form(data: Any, election: Election) -> NoticeForm:
    form = NoticeForm(data)
    add_second_fields(form, election, "subject", "text")
    return form


# In the order of their buttons. Each is at /selections/ID/NAME/.
ACTS = {
    "open": Act(
        title=_("Check and open"),
        button=_("Open voting now"),
        done=_("Voting is open on %(names)s."),
        # A re-run opens from its own page, as it has its own key.
        offered=lambda row, _officer: (
            row.election.is_joint and row.election.state == State.SETUP and not row.missing
        ),
        shown=_to_open,
        carry_out=lambda row, officer, _data: open_voting(election=row.election, officer=officer),
        leads_on=True,
    ),
    "sign": Act(
        title=_("Review and sign"),
        button=_("Sign these lists"),
        done=_("You have signed %(names)s."),
        offered=_may_sign,
        shown=lambda row: [row.version and row.version.fingerprint, _findings(row)],
        carry_out=_sign,
        leads_on=True,
    ),
    "publish": Act(
        title=_("Review and publish"),
        button=_("Publish these lists"),
        done=_("You have published %(names)s."),
        offered=_may_publish,
        shown=lambda row: [v and v.pk for v in (row.certified, row.version)] + _findings(row),
        carry_out=_publish,
        leads_on=True,
    ),
    "mail-result": Act(
        title=_("Mail the result to the members"),
        button=_("Mail the result"),
        done=_("The result is being mailed to the members of %(names)s."),
        offered=_may_mail_result,
        shown=lambda row: row.published and row.published.pk,
        carry_out=_mail_result,
        form=lambda data, election: _OccasionForm(data),
        leads_on=True,
    ),
    "remind": Act(
        title=_("Send a reminder"),
        button=_("Send the reminder"),
        done=_("A reminder is on its way to those who have not voted on %(names)s."),
        offered=lambda row, _officer: row.election.state == State.OPEN and not row.election.in_hall,
        shown=lambda row: row.reminders,
        carry_out=lambda row, officer, _data: send_reminders(
            election=row.election, officer=officer, sent_before=row.reminders
        ),
    ),
    "plan-reminder": Act(
        title=_("Plan a reminder"),
        button=_("Plan the reminder"),
        done=_("The reminder is planned for %(names)s."),
        offered=lambda row, _officer: (
            row.election.state in Election.BEFORE_CLOSE and not row.election.in_hall
        ),
        shown=lambda row: None,
        carry_out=lambda row, officer, data: plan_reminder(
            election=row.election, officer=officer, **data
        ),
        form=PlanForm,
    ),
    "notice": Act(
        title=_("Send a notice"),
        button=_("Send the notice"),
        done=_("The notice is on its way to the members of %(names)s."),
        offered=lambda row, _officer: _may_mail(row),
        shown=lambda row: row.notices,
        carry_out=lambda row, officer, data: send_notice(
            election=row.election, officer=officer, **data
        ),
        form=_notice_form,
    ),
    "extend": Act(
        title=_("Extend the vote"),
        button=_("Set the new deadline"),
        done=_("The new deadline is set for %(names)s."),
        offered=lambda row, _officer: (
            row.election.state in (State.OPEN, State.CLOSED) and not row.is_unsealing
        ),
        shown=lambda row: row.election.closes_at,
        carry_out=lambda row, officer, data: extend_voting(
            election=row.election, officer=officer, **data
        ),
        form=ExtensionForm,
    ),
    "close": Act(
        title=_("Close the vote"),
        button=_("Close voting now"),
        done=_("Voting has closed on %(names)s."),
        offered=lambda row, _officer: row.election.state in (State.OPEN, State.PAUSED),
        shown=lambda row: row.election.closes_at,
        carry_out=lambda row, officer, _data: close_voting(election=row.election, officer=officer),
    ),
}


@transaction.atomic
def act_on(
    *,
    selection: Selection,
    officer: User,
    act: Act,
    list_ids: Collection[UUID],
    data: Mapping[str, Any] | None = None,
) -> list[Election]:
    """Do it in all of these lists, or in none. A refusal names the list that stood in the way."""
    lists = [each for each in begin_selection_act(selection, officer) if each.pk in list_ids]
    if not lists:
        raise Refusal(gettext("Tick at least one list."))
    rows = rows_of(lists)
    for row in rows:
        if not act.offered(row, officer):
            why = gettext("That cannot be done now (%s).") % row.summary
            raise refusal_in(row.election, why)
    for row in rows:
        try:
            act.carry_out(row, officer, data or {})
        except Refusal as refusal:
            raise refusal_in(row.election, refusal) from refusal
    return lists
