import threading
import time
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from django.db import connection

SECONDS_TO_ANSWER = 5


@dataclass(frozen=True)
class Finding:
    subject: str
    verdict: Literal["ok", "note", "FAULT"]
    text: str
    remedy: str = ""


Check = Callable[[], Iterator[Finding]]


def examine(checks: Mapping[str, Check], *, seconds: float) -> Iterator[Finding]:
    """Run them side by side, and leave behind any that hangs. The keys name their subjects."""
    found: dict[str, list[Finding]] = {subject: [] for subject in checks}

    def run(subject: str) -> None:
        try:
            for finding in checks[subject]():
                found[subject].append(finding)
        except Exception as error:
            # The repr of an error may quote a password.
            text = f"It could not be checked: {type(error).__name__}: {error}"
            found[subject].append(Finding(subject, "FAULT", text))
        finally:
            connection.close()

    threads = {name: threading.Thread(target=run, args=[name], daemon=True) for name in checks}
    for thread in threads.values():
        thread.start()
    deadline = time.monotonic() + seconds
    for subject, thread in threads.items():
        thread.join(max(deadline - time.monotonic(), 0))
        hangs = thread.is_alive()
        yield from list(found[subject])
        if hangs:
            remedy = "See whether it is overloaded, or whether a firewall drops the connection."
            yield Finding(subject, "FAULT", f"No answer within {seconds:g} seconds.", remedy)
