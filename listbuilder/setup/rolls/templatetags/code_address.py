"""The address at which a code is typed, as slips, letters and the hall's screen give it."""

import ipaddress
from urllib.parse import urlsplit

from django import template
from django.conf import settings

from listbuilder.core.mail.letters import public_url

register = template.Library()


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
    """The page for codes. It keeps “http://”, since a phone would otherwise try TLS first."""
    return public_url("voting:code").removeprefix("https://").rstrip("/")
