import secrets
from uuid import UUID

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.chain import Link, check_chain
from counting.errors import CountingError
from listbuilder.core.activity.events import Event
from listbuilder.core.activity.models import Detail, Entry, Log
from listbuilder.core.errors import Refusal


@transaction.atomic
def record(election_id: UUID, event: Event, *, actor: models.Model | None) -> Entry:
    """Add to an election's log. Call it in the transaction of the change that it describes.

    `actor` is the user or member who acted, or None for the clock and the workers.
    """
    log, _created = Log.objects.select_for_update().get_or_create(election_id=election_id)
    detail = Detail(
        salt=secrets.token_hex(16),
        actor_name=str(actor or ""),
        values=event.values(private=True),
    )
    entry = Entry(
        log=log,
        number=log.length + 1,
        at=timezone.now().replace(microsecond=0),
        event=event.kind,
        actor=str(actor.pk) if actor else "",
        data=event.values(private=False),
        details_hash=detail.salted_hash(),
        previous=log.head,
    )
    entry.hash = entry.hashed().hash
    entry.save()
    detail.entry = entry
    detail.save(force_insert=True)
    log.length, log.head = entry.number, entry.hash
    log.save()
    return entry


def log_links(*, election_id: UUID) -> list[Link]:
    """The chain so far, without any name or free text."""
    return [(entry.hashed(), entry.hash) for entry in Entry.objects.filter(log=election_id)]


def check_log(*, election_id: UUID) -> int:
    """The number of entries, if none was changed or removed. Otherwise a refusal names it."""
    log = Log.objects.filter(pk=election_id).first() or Log()
    entries = list(
        Entry.objects.filter(log=election_id, number__lte=log.length).select_related("detail")
    )
    try:
        check_chain([(entry.hashed(), entry.hash) for entry in entries])
    except CountingError as error:
        raise Refusal(str(error)) from error
    if log.length and (not entries or entries[-1].hash != log.head):
        raise Refusal(_("The last entries of the log are missing or were changed."))
    for entry in entries:
        if hasattr(entry, "detail") and entry.detail.salted_hash() != entry.details_hash:
            raise Refusal(
                _("The wording of log entry %(number)d was changed.") % {"number": entry.number}
            )
    return len(entries)
