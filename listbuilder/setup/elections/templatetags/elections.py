import ipaddress
from datetime import datetime
from urllib.parse import urlsplit

from django import template
from django.conf import settings

from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections import standing
from listbuilder.setup.elections.models import Election

register = template.Library()
register.filter(standing.standing_label)
register.filter(standing.rerun_address)


@register.filter
def local_time(moment: datetime | None, election: Election) -> str:
    """`{{ moment|local_time:election }}` tells a moment in the election's own time zone."""
    return election.local_time(moment) if moment else ""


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
