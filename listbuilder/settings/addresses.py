from contextlib import suppress
from urllib.parse import SplitResult, urlsplit

LOOPBACK = ("localhost", "127.0.0.1", "::1")


def split(url: str) -> SplitResult:
    """All parts are empty if the host or the port is bad. Python's error may quote a password."""
    with suppress(ValueError):
        parts = urlsplit(url)
        if parts.hostname and " " not in parts.hostname and parts.port != 0:
            return parts
    return urlsplit("")
