"""How members reach the officers. Every member's page, mail, letter and slip tells it."""

import re
from email.utils import parseaddr
from uuid import UUID

from django.conf import settings
from django.utils.html import escape, format_html
from django.utils.safestring import SafeString, mark_safe

from listbuilder.party.branding.models import Look, current_look
from listbuilder.setup.elections.models import Election

_ADDRESSES = re.compile(r"(https?://[^\s<>]*[\w/]|[\w.+'-]+@[\w-]+(?:\.[\w-]+)+)")


def contact_of(election: Election, look: Look | None = None) -> str:
    """Give the party's `look` if the page has read it already."""
    return election.contact or party_contact(look)


def party_contact(look: Look | None = None) -> str:
    return (look or current_look()).contact or parseaddr(settings.EMAIL_REPLY_TO)[1]


def contact_by_id(election_id: UUID | None) -> str:
    """Outside any election it is the party's, or else the one that all open votes agree on."""
    contacts = Election.objects.exclude(contact="").values_list("contact", flat=True)
    if election_id:
        return contacts.filter(pk=election_id).first() or party_contact()
    if contact := party_contact():
        return contact
    of_open_votes = list(contacts.filter(state=Election.State.OPEN).distinct()[:2])
    return of_open_votes[0] if len(of_open_votes) == 1 else ""


def with_links(contact: str) -> SafeString:
    """As HTML, in which e-mail and web addresses can be tapped and all else is escaped."""
    parts = [
        format_html('<a href="{}{}">{}</a>', "" if "://" in part else "mailto:", part, part)
        if index % 2
        else escape(part)
        for index, part in enumerate(_ADDRESSES.split(contact))
    ]
    return mark_safe("".join(parts))
