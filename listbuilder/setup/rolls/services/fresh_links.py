"""A member asks for a link. Anybody can ask in anybody's name, so little is sent.

The limits shut nobody out: whoever uses them up has had working links sent to the member.
"""

from datetime import timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from listbuilder.core.mail.models import Mail
from listbuilder.setup.elections.models import Election
from listbuilder.setup.rolls.models import RollEntry
from listbuilder.setup.rolls.services.mailing import mail_entry

FRESH_LINK = "fresh_link"

GAP = timedelta(minutes=10)
DAY = timedelta(days=1)
DAILY_PER_MEMBER = 3
DAILY_PER_ADDRESS = 12


def request_fresh_links(*, email: str, election: Election | None, language: str = "") -> None:
    """Mail each member at this address, in this election or in every open one.

    `language` holds for these mails alone, since a stranger may be asking.
    """
    # Most requests that come too soon end here, without waiting for SQLite's one writer.
    if _due(list(_entries(email).order_by("pk")), election):
        with transaction.atomic():
            locked = _entries(email).select_for_update(of=["self"]).order_by("pk")
            for entry in _due(list(locked), election):
                mail_entry(entry=entry, kind=FRESH_LINK, language=language)


def _entries(email: str) -> QuerySet[RollEntry]:
    return RollEntry.objects.select_related("election").filter(
        email=email, roll__published=True, election__state=Election.State.OPEN
    )


def _due(entries: list[RollEntry], election: Election | None) -> list[RollEntry]:
    now = timezone.now()
    today = Mail.objects.filter(
        kind=FRESH_LINK, entry_id__in=[entry.pk for entry in entries], created_at__gt=now - DAY
    )
    sent = list(today.values_list("entry_id", "created_at"))
    due = []
    for entry in entries:
        times = [time for entry_id, time in sent if entry_id == entry.pk]
        rested = len(times) < DAILY_PER_MEMBER and all(time < now - GAP for time in times)
        if rested and election in (None, entry.election) and entry.election.accepts_ballots(now):
            due.append(entry)
    return due[: max(DAILY_PER_ADDRESS - len(sent), 0)]
