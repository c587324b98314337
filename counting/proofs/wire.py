"""The protocol's JSON and hashes ("Conventions", "Basic types"), and how anything is refused."""

import base64
import json
import re
from collections.abc import Iterator
from contextlib import contextmanager
from hashlib import sha256
from typing import Any

from counting.errors import CountingError

MAX_CREDENTIALS = 25_000
MAX_MESSAGE_BYTES = 20 * 1024 * 1024  # A shuffle takes 650 bytes for each ballot.
# A few bytes such as `[],` take a hundred in memory. The result has 32 such marks for each ballot.
_MAX_VALUES = 40 * MAX_CREDENTIALS


class ProofError(CountingError):
    """Something that is malformed, or whose proof or signature does not hold."""


@contextmanager
def within(subject: str) -> Iterator[None]:
    """Say what a refusal is about."""
    try:
        yield
    except ProofError as error:
        raise type(error)(f"{subject}: {error}") from None


def require(condition: object, cause: str) -> None:
    if not condition:
        raise ProofError(cause)


def compact(value: object) -> str:
    """Points and scalars are written as their `str`."""
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, default=str)


def parse(content: str | bytes) -> Any:
    """Only the compact form is taken, so that no two texts mean the same."""
    require(len(content) <= MAX_MESSAGE_BYTES, "It is too large.")
    try:
        raw = content.encode() if isinstance(content, str) else content
        require(sum(map(raw.count, b"[{,")) <= _MAX_VALUES, "It holds too many values.")
        value = json.loads(raw)
        require(compact(value).encode() == raw, "It is not compact JSON.")
    except ProofError:
        raise
    except (ValueError, RecursionError):
        raise ProofError("It is not compact JSON.") from None
    return value


def fields(value: Any, *names: str) -> list[Any]:
    """The values of an object that has exactly these fields, in this order."""
    if not isinstance(value, dict) or tuple(value) != names:
        raise ProofError(f"An object with the fields {', '.join(names)} was expected.")
    return list(value.values())


def items(value: Any, length: int | None = None) -> list[Any]:
    if not isinstance(value, list):
        raise ProofError("A list was expected.")
    if length not in (None, len(value)):
        raise ProofError(f"A list has {len(value)} items instead of {length}.")
    return value


def text(value: Any, pattern: str = "(?s).*", what: str = "text") -> str:
    if not isinstance(value, str) or not re.fullmatch(pattern, value):
        raise ProofError(f"A {what} is malformed.")
    return value


def hex_32(value: Any, what: str = "hash") -> str:
    return text(value, "[0-9a-f]{64}", what)


def number(value: Any, least: int, most: int, what: str) -> int:
    if type(value) is not int or not least <= value <= most:
        raise ProofError(f"The {what} must be from {least} to {most}.")
    return value


def hex_hash(content: str | bytes) -> str:
    return sha256(content.encode() if isinstance(content, str) else content).hexdigest()


def base64_hash(content: str) -> str:
    return base64.b64encode(sha256(content.encode()).digest()).decode().rstrip("=")


def for_reading_aloud(digest: str) -> str:
    """The first 128 bits of a hash. With fewer, a server could find two that look alike."""
    return " ".join(digest[start : start + 4] for start in range(0, 32, 4))
