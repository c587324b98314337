"""All that a help desk may see and do.

Nothing here may depend on who has voted. So it reads no ballot, no credential and no reminder,
and no bounce that a reminder may have caused.
"""

from dataclasses import dataclass
from datetime import datetime

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from listbuilder.core.activity.services import record
from listbuilder.core.errors import Refusal
from listbuilder.core.mail.models import Mail
from listbuilder.core.mail.services import can_send_mail
from listbuilder.party.members.identity import matching, with_number_like
from listbuilder.party.members.models import User
from listbuilder.setup.elections.access import HELP_DESK, OFFICER, require_role
from listbuilder.setup.elections.models import Election
from listbuilder.setup.elections.services import begin_act
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.events import FreshLinkSent
from listbuilder.setup.rolls.mail_names import FRESH_LINK, LINKS
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services import mailing
from listbuilder.setup.rolls.services.fresh_links import fresh_link_is_due

MOST_FOUND = 10


@dataclass(frozen=True)
class Delivery:
    state: Mail.State
    at: datetime
    problem: str


@dataclass(frozen=True)
class Caller:
    """A member as the help desk sees them. Its page is given no more than this."""

    entry_id: int
    name: str
    number: str
    email: str
    bounced: bool
    invitation: Delivery | None
    fresh_link: Delivery | None


def find_callers(election: Election, query: str) -> list[Caller]:
    """One more than MOST_FOUND at most, with alike numbers first."""
    if not query:
        return []
    roll = RollEntry.objects.of(election).order_by("search", "pk")
    fitting = [*with_number_like(roll, query), *roll.filter(matching(query))[: MOST_FOUND + 1]]
    entries = list(dict.fromkeys(fitting))[: MOST_FOUND + 1]
    # A member of several lists gets each link from one of them.
    senders = joint.with_numbers(election, [entry.number for entry in entries])
    numbers = dict(senders.values_list("pk", "number"))
    mails = Mail.objects.filter(entry_id__in=numbers, kind__in=LINKS)
    latest = {
        (numbers[mail.entry_id or 0], mail.to, mail.kind == FRESH_LINK): Delivery(
            Mail.State(mail.state), mail.sent_at or mail.created_at, mail.get_problem_display()
        )
        for mail in mails.order_by("pk")
    }
    bounces = election.bounces.filter(before_reminders=True, email__in=[e.email for e in entries])
    bounced = set(bounces.values_list("email", flat=True))
    return [
        Caller(
            entry_id=entry.pk,
            name=entry.name,
            number=entry.number,
            email=entry.email,
            bounced=entry.email in bounced,
            invitation=latest.get((entry.number, entry.email, False)),
            fresh_link=latest.get((entry.number, entry.email, True)),
        )
        for entry in entries
    ]


def why_no_links(election: Election) -> str:
    if election.in_hall:
        return _("In a hall nobody is mailed a link. Delegates get a slip at the desk.")
    if not election.accepts_ballots(timezone.now()):
        return _("Voting is not open, so there is no link to send.")
    return "" if can_send_mail() else _("No mail server is set, so no mail can be sent.")


@transaction.atomic
def send_fresh_link(*, election: Election, entry_id: int, actor: User) -> RollEntry:
    """To the address on the roll, within the limits of a member who asks for themselves."""
    begin_act(election, None)
    require_role(actor, election, HELP_DESK, OFFICER)
    if obstacle := why_no_links(election):
        raise Refusal(obstacle)
    entry = RollEntry.objects.of(election).select_for_update().filter(pk=entry_id).first()
    if entry is None or not entry.email:
        raise Refusal(_("The roll has no e-mail address for this member. Ask an officer."))
    if mailing.is_waiting(entry, FRESH_LINK) or not fresh_link_is_due(entry):
        raise Refusal(
            _(
                "No further link was sent. A member gets at most one fresh link in ten minutes, "
                "and three a day. Their earlier links still work."
            )
        )
    mailing.mail_entry(entry=entry, kind=FRESH_LINK)
    record(election.pk, FreshLinkSent(entry.pk, entry.with_number), actor=actor)
    return entry
