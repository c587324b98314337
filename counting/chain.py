"""The hash chain of an election's log. The web log writes it and `verify` checks it.

docs/auditors/bundle-format.md defines these bytes. Published logs need them never to change.
"""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from datetime import UTC, datetime
from hashlib import sha256
from typing import Any

from counting.errors import CountingError

VERSION = 1
START = "0" * 64  # what the first entry has for `previous`
LARGEST_NUMBER = 2**53 - 1  # any JSON reader keeps whole numbers up to here exact


class BrokenChainError(CountingError):
    """The log is not as it was written, from the entry with this number on."""

    def __init__(self, number: int, cause: str) -> None:
        super().__init__(f"The log is broken at entry {number}: {cause}.")
        self.number = number


@dataclass(frozen=True, kw_only=True)
class Entry:
    """What is hashed: opaque ids, numbers and digests, never a name or free text."""

    election: str
    number: int  # from 1
    previous: str  # the hash of the entry before, or START
    at: str  # from `timestamp`
    event: str
    actor: str  # an opaque id; empty for the clock or a worker
    data: Mapping[str, Any]
    details: str = ""  # from `salted_hash`, of the names and text that are kept elsewhere
    version: int = VERSION

    @property
    def hash(self) -> str:
        return sha256(canonical(vars(self))).hexdigest()


# An entry with the hash that was stored for it.
Link = tuple[Entry, str]


def timestamp(moment: datetime) -> str:
    """UTC to the second, which every database gives back unchanged."""
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def canonical(value: object) -> bytes:
    """JSON with sorted keys, no spaces and only ASCII. A fraction has no one form, so none."""
    _require_plain(value)
    return json.dumps(value, sort_keys=True, separators=(",", ":")).encode()


def salted_hash(salt: str, details: Mapping[str, Any]) -> str:
    """Stands in the chain for details that may be erased. Keep the random salt with them."""
    return sha256(canonical([salt, details])).hexdigest()


def check_chain(links: Iterable[Link]) -> str:
    """The hash of the last entry, or START if there is none. Raises BrokenChainError."""
    head, election = START, None
    for number, (entry, stored) in enumerate(links, 1):
        if entry.number != number:
            raise BrokenChainError(number, f"it is numbered {entry.number}")
        if entry.previous != head:
            raise BrokenChainError(number, "it does not follow from the entry before it")
        if election not in (None, entry.election):
            raise BrokenChainError(number, "it belongs to another election")
        try:
            head, election = entry.hash, entry.election
        except TypeError as error:
            raise BrokenChainError(number, str(error)) from None
        if head != stored:
            raise BrokenChainError(number, "its contents do not give its hash")
    return head


def export_chain(links: Iterable[Link]) -> bytes:
    """One line of JSON for each entry, with its stored hash under `hash`."""
    return b"".join(canonical({**vars(entry), "hash": stored}) + b"\n" for entry, stored in links)


def read_chain(exported: bytes) -> list[Link]:
    """The reverse of `export_chain`. It checks each line's form, and `check_chain` the rest."""
    return [_read_link(number, line) for number, line in enumerate(exported.splitlines(), 1)]


def _read_link(number: int, line: bytes) -> Link:
    try:
        values = json.loads(line)
        # Otherwise a repeated key could show a reader one value and the hash another.
        is_canonical = isinstance(values, dict) and canonical(values) == line
    except (ValueError, TypeError, RecursionError):
        is_canonical = False
    if not is_canonical:
        raise BrokenChainError(number, "it is not a line of canonical JSON")
    if type(values.get("version")) is int and values["version"] > VERSION:
        raise CountingError("This log was written by a newer release of listbuilder.")
    kinds = {field.name: str for field in fields(Entry)}
    expected = {**kinds, "number": int, "version": int, "data": dict, "hash": str}
    if {key: type(value) for key, value in values.items()} != expected:
        raise BrokenChainError(number, "it does not have the fields of an entry")
    stored = values.pop("hash")
    return Entry(**values), stored


def _require_plain(value: object) -> None:
    if isinstance(value, dict) and all(isinstance(key, str) for key in value):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            _require_plain(item)
    elif isinstance(value, int):
        if abs(value) > LARGEST_NUMBER:
            raise TypeError("it holds a number that is too large")
    elif not isinstance(value, str | None):
        raise TypeError(f"it holds a {type(value).__name__}, which has no canonical form")
