"""The fresh links that members ask for.

Anybody can ask in anybody's name, so few are sent. The limits shut nobody out: whoever uses them up
has had working links sent to the member.
"""

from collections.abc import Collection
from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from listbuilder.core.mail.models import Mail
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls import joint
from listbuilder.setup.rolls.mail_names import FRESH_LINK
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.mailing import mail_entry
from listbuilder.setup.rolls.unsealing import opened_together

GAP = timedelta(minutes=10)
DAY = timedelta(days=1)
DAILY_PER_MEMBER = 3
DAILY_PER_ADDRESS = 12


def has_links_to_send(election: Election) -> bool:
    """One link serves all of a selection's lists, so any of them can be asked for it."""
    return any(each.accepts_ballots(timezone.now()) for each in opened_together(election))


def request_fresh_links(*, email: str, election: Election | None, language: str = "") -> None:
    """Mail each member at this address, in this election or in every open one.

    `language` holds for these mails alone, since a stranger may be asking.
    """
    asked = opened_together(election) if election else None
    # Most requests that come too soon end here, without waiting for SQLite's one writer.
    if _due(list(_entries(email)), asked):
        with transaction.atomic():
            for entry in _due(list(_entries(email).select_for_update(of=["self"])), asked):
                mail_entry(entry=entry, kind=FRESH_LINK, language=language)


def fresh_link_is_due(entry: RollEntry) -> bool:
    """Whether the limits allow this member another. Lock the entry first."""
    return bool(_due([entry], None))


def _entries(email: str) -> QuerySet[RollEntry]:
    entries = RollEntry.objects.select_related("election").order_by("pk")
    return entries.filter(email=email, roll__published=True, election__state=Election.State.OPEN)


def _due(entries: list[RollEntry], asked: Collection[Election] | None) -> list[RollEntry]:
    """Of one address's entries, one for each member whom the limits allow a link."""
    now = timezone.now()
    members = {entry: _on_all_lists(entry) for entry in entries}
    today = Mail.objects.filter(
        kind=FRESH_LINK, entry_id__in=set().union(*members.values()), created_at__gt=now - DAY
    )
    sent = list(today.values_list("entry_id", "created_at"))
    due: list[RollEntry] = []
    for entry, own in members.items():
        times = [time for entry_id, time in sent if entry_id in own]
        allowed = len(times) < DAILY_PER_MEMBER and all(time < now - GAP for time in times)
        wanted = (asked is None or entry.election in asked) and entry.election.accepts_ballots(now)
        if allowed and wanted and own.isdisjoint(each.pk for each in due):
            due.append(entry)
    return due[: max(DAILY_PER_ADDRESS - len(sent), 0)]


def _on_all_lists(entry: RollEntry) -> set[int]:
    return {each.pk for each in joint.entries_of(entry)} if entry.election.is_joint else {entry.pk}
