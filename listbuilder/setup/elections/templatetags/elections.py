import ipaddress
from datetime import datetime
from urllib.parse import urlsplit

from django import template
from django.conf import settings
from django.core.cache import cache
from django.template import Context

from listbuilder.core.languages.bilingual import Worded
from listbuilder.core.languages.middleware import is_translated
from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections import standing
from listbuilder.setup.elections.contact import contact_by_id, contact_of, with_links
from listbuilder.setup.elections.models import Election

register = template.Library()
register.filter(standing.standing_label)
register.filter(standing.rerun_address)


@register.filter
def local_time(moment: datetime | None, election: Election) -> str:
    """`{{ moment|local_time:election }}` tells a moment in the election's own time zone."""
    return election.local_time(moment) if moment else ""


@register.filter
def statement_in(holder: object, election: Election) -> Worded:
    """A candidate's or a nomination's statement, in the reader's language if there is one."""
    return election.worded(holder, "statement")


@register.filter
def standing_tone(election: Election) -> str:
    tones: dict[str, str] = {"annulled": "error", "upheld": "success"}
    return tones.get(election.standing, "warning")


@register.simple_tag
def standing_history(election: Election) -> list[dict[str, object]]:
    """The latest first."""
    return [
        {
            "at": change.at,
            "label": standing.label_of(change.standing, change.provisional_until),
            "note": change.note,
        }
        for change in election.standing_changes.reverse()
    ]


@register.simple_tag
def phones_can_reach() -> bool:
    """False where that is certainly not so. Only a phone in the hall can prove that it is."""
    host = (urlsplit(settings.PUBLIC_URL).hostname or "").rstrip(".")
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rpartition(".")[2] != "localhost"
    return not (address.is_loopback or address.is_unspecified)


@register.simple_tag
def typed_address() -> str:
    """Where a code is typed. It keeps “http://”, since a phone would otherwise try TLS first."""
    return public_url("voting:code").removeprefix("https://").rstrip("/")


@register.simple_tag(takes_context=True)
def members_contact(context: Context) -> str:
    """For the foot of a member's page. Officers' pages have none."""
    request, election = context.get("request"), context.get("election")
    if request is None:  # The database may be away, so this is what the process last showed.
        return with_links(cache.get(f"contact:{context.get('contact_for')}", ""))
    if not is_translated(request):
        return ""
    election_id = election.pk if election else context.get("contact_for")
    look = context.get("party_look")
    contact = contact_of(election, look) if election else contact_by_id(election_id)
    cache.set(f"contact:{election_id}", contact, timeout=None)
    return with_links(contact)


@register.simple_tag(takes_context=True)
def printed_contact(context: Context, election: Election) -> str:
    """For letters and slips. A page of many asks the database once."""
    known = context.render_context.dicts[0]
    if "printed_contact" not in known:
        known["printed_contact"] = contact_of(election)
    return str(known["printed_contact"])
