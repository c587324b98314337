import logging
import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from ipaddress import IPv6Address, IPv6Network, ip_address

from django import forms
from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import ngettext

from listbuilder.core.throttle.models import Failures

logger = logging.getLogger(__name__)


@dataclass(frozen=True)
class Limit:
    """So many failures are allowed within `window` of the first attempt."""

    name: str
    failures: int
    window: timedelta
    subject: tuple[object, ...] = ()

    def of(self, *subject: object) -> "Limit":
        return replace(self, subject=subject)

    @property
    def key(self) -> str:
        return salted_hmac(self.name, repr(self.subject), algorithm="sha256").hexdigest()


class TooManyFailures(forms.ValidationError):
    def __init__(self, until: datetime) -> None:
        self.seconds = max(math.ceil((until - timezone.now()).total_seconds()), 1)
        minutes = math.ceil(self.seconds / 60)
        text = ngettext(
            "There were too many failed attempts. Try again in %(minutes)d minute.",
            "There were too many failed attempts. Try again in %(minutes)d minutes.",
            minutes,
        )
        super().__init__(text % {"minutes": minutes})


def count_failure(*limits: Limit) -> None:
    """Raises TooManyFailures instead, and writes nothing, if one of the limits is used up."""
    now = timezone.now()
    for limit in limits:  # So a flood does not queue for SQLite's one writer.
        full = Failures.objects.filter(key=limit.key, until__gt=now, count__gte=limit.failures)
        if row := full.first():
            raise TooManyFailures(row.until)
    with transaction.atomic():
        for limit in limits:
            rows = Failures.objects.select_for_update()
            row, _created = rows.get_or_create(key=limit.key, defaults={"until": now})
            if row.until <= now:
                row.count, row.until = 0, now + limit.window
            if row.count >= limit.failures:
                raise TooManyFailures(row.until)
            row.count += 1
            row.save()
            if row.count == limit.failures:
                logger.warning("The limit on %s was reached.", limit.name)


@contextmanager
def attempt(*limits: Limit) -> Iterator[None]:
    """Guards the check of a secret, which fails by raising.

    It is counted first and taken back after, or guesses sent together would all be checked.
    """
    count_failure(*limits)
    yield
    for limit in limits:
        Failures.objects.filter(key=limit.key, count__gt=0).update(count=F("count") - 1)


def with_retry_after(response: HttpResponse, form: forms.BaseForm | None) -> HttpResponse:
    """Gives a form's page the status 429 if a limit is among its errors."""
    for errors in form.errors.as_data().values() if form else []:
        for error in errors:
            if isinstance(error, TooManyFailures):
                response.status_code = 429
                response["Retry-After"] = error.seconds
    return response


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
