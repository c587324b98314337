"""What must happen on time. It runs apart from the workers, because they may all be busy."""

import logging
import time
from collections.abc import Callable, Iterable
from datetime import timedelta
from typing import TypeVar

from django.db import close_old_connections
from django.db.models import Model

from listbuilder.core.jobs.models import HEARTBEAT
from listbuilder.core.jobs.services import record_heartbeat

logger = logging.getLogger(__name__)

Duty = Callable[[], None]
Row = TypeVar("Row", bound=Model)

_duties: dict[Duty, timedelta] = {}


def periodic(*, every: timedelta) -> Callable[[Duty], Duty]:
    """Register a function in an app's tasks.py. Keep it quick, and safe under two clocks."""

    def register(duty: Duty) -> Duty:
        _duties[duty] = every
        return duty

    return register


def for_each(rows: Iterable[Row], act: Callable[[Row], None]) -> None:
    """A fault with one election or candidate must not hold up the others."""
    for row in rows:
        try:
            act(row)
        except Exception:
            logger.exception("The clock could not run %s for %s.", act.__name__, row.pk)


class Clock:
    def __init__(self, *names: str) -> None:
        """While it ticks, it has a heartbeat under each of these names."""
        self._names = names
        self._due: dict[Duty, float] = {}

    def tick(self) -> None:
        """Do the duties that are due. One that fails holds up no other."""
        for duty, every in [(self._beat, HEARTBEAT), *_duties.items()]:
            now = time.monotonic()
            if self._due.get(duty, now) <= now:
                self._due[duty] = now + every.total_seconds()
                try:
                    duty()
                except Exception:
                    logger.exception("The clock could not run %s.", duty.__name__)
                finally:
                    close_old_connections()

    def _beat(self) -> None:
        record_heartbeat(self._names)
