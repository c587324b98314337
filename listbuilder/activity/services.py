import secrets
from typing import Any
from uuid import UUID

from django.db import models, transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from counting.chain import check_chain, entry_hash
from counting.errors import CountingError
from listbuilder.activity.events import Event
from listbuilder.activity.models import Chain, Detail, Entry
from listbuilder.errors import Refusal


@transaction.atomic
def record(*, election_id: UUID, event: Event, actor: models.Model | None) -> Entry:
    """Add to an election's log. Call it in the transaction of the change that it describes.

    `actor` is the user or member who acted, or None for the clock and the workers.
    """
    chain, _created = Chain.objects.select_for_update().get_or_create(election_id=election_id)
    detail = Detail(
        salt=secrets.token_hex(16),
        actor_name=str(actor or ""),
        values=event.values(private=True),
    )
    entry = Entry(
        chain=chain,
        number=chain.length + 1,
        time=timezone.now().replace(microsecond=0),
        kind=event.kind,
        actor=str(actor.pk) if actor else "",
        facts=event.values(private=False),
        private=detail.salted_hash(),
        previous=chain.head,
    )
    entry.hash = entry_hash(entry.exported())
    entry.save()
    detail.entry = entry
    detail.save(force_insert=True)
    chain.length, chain.head = entry.number, entry.hash
    chain.save()
    return entry


def export_log(*, election_id: UUID) -> list[dict[str, Any]]:
    """The chain so far, without any name or free text."""
    return [entry.exported() for entry in Entry.objects.filter(chain=election_id)]


def check_log(*, election_id: UUID) -> int:
    """The number of entries, if none was changed or removed. Otherwise a refusal names it."""
    chain = Chain.objects.filter(pk=election_id).first() or Chain()
    entries = list(
        Entry.objects.filter(chain=election_id, number__lte=chain.length).select_related("detail")
    )
    try:
        check_chain([entry.exported() for entry in entries])
    except CountingError as error:
        raise Refusal(str(error)) from error
    if chain.length and (not entries or entries[-1].hash != chain.head):
        raise Refusal(_("The last entries of the log are missing or were changed."))
    for entry in entries:
        if hasattr(entry, "detail") and entry.detail.salted_hash() != entry.private:
            raise Refusal(
                _("The wording of log entry %(number)d was changed.") % {"number": entry.number}
            )
    return len(entries)
