"""What a rehearsal notes as it goes, from any thread."""

import threading
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager

# How long anybody waits for an answer, a mail or a worker that shows no sign of progress.
SECONDS_TO_WAIT = 120


class RehearsalError(Exception):
    """Somebody could not do their part. The message says who, and what they saw."""


class Journal:
    def __init__(self, say: Callable[[str], None]) -> None:
        self.errors: list[str] = []
        self.counts: Counter[str] = Counter()
        self.facts: dict[str, object] = {}
        self.seconds: dict[str, float] = {}
        self.latencies: defaultdict[str, list[float]] = defaultdict(list)
        self.kills: list[dict[str, object]] = []
        self.stopped = threading.Event()
        self._say = say
        self._lock = threading.Lock()

    def error(self, message: str) -> None:
        self.errors.append(message)

    def killed(self, process: str, *, during: str, step: int) -> None:
        self._say(f"  A {process} is killed during {during}, and started again.")
        self.kills.append({"process": process, "during": during, "step": step})

    def count(self, name: str) -> None:
        with self._lock:
            self.counts[name] += 1

    @contextmanager
    def act(self, name: str, announcement: str) -> Iterator[None]:
        self._say(announcement)
        started = time.monotonic()
        yield
        self.seconds[name] = round(time.monotonic() - started, 2)

    def tries(self, failure: str, *, pause: float = 0.2) -> Iterator[None]:
        """Loop over this to try something again and again, until the time is up."""
        deadline = time.monotonic() + SECONDS_TO_WAIT
        while time.monotonic() < deadline and not self.stopped.is_set():
            yield
            self.stopped.wait(pause)
        raise RehearsalError(failure)
