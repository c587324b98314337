import ipaddress
from datetime import datetime
from urllib.parse import urlsplit

from django import template
from django.conf import settings

from listbuilder.core.mail.letters import public_url
from listbuilder.setup.elections.models import Election

register = template.Library()


@register.filter
def local_time(moment: datetime | None, election: Election) -> str:
    """`{{ moment|local_time:election }}` tells a moment in the election's own time zone."""
    return election.local_time(moment) if moment else ""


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
