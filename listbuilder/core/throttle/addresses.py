from ipaddress import IPv6Address, IPv6Network, ip_address

from django.conf import settings
from django.http import HttpRequest


def client_address(request: HttpRequest) -> str:
    """Where a request came from, as far as our own proxies vouch for it.

    Each proxy appends the address that it heard from, and the client can write anything before.
    """
    forwarded = [hop for hop in request.headers.get("X-Forwarded-For", "").split(",") if hop]
    hops = [*forwarded, request.META.get("REMOTE_ADDR", "")][-1 - settings.PROXIES :]
    try:
        address = ip_address(hops[0].strip())
    except ValueError:
        return "unknown"
    if isinstance(address, IPv6Address):
        # One household has a whole /64 to choose from.
        return str(address.ipv4_mapped or IPv6Network((int(address), 64), strict=False))
    return str(address)
