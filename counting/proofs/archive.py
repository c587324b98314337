"""The `.bel` file ("Public data"): an old-style tar of data, and of events in a hash chain.

Belenios takes only its own form of a tar header, which Python's `tarfile` does not write.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from counting.proofs.wire import (
    MAX_CREDENTIALS,
    ProofError,
    compact,
    fields,
    hex_32,
    hex_hash,
    parse,
    require,
    text,
    within,
)

MAX_ARCHIVE_BYTES = 512 * 1024 * 1024
_MAX_MEMBERS = 4 * MAX_CREDENTIALS  # A ballot takes two.
_BLOCK = 512


class Event(NamedTuple):
    hash: str
    kind: str
    payload: str | None


class Archive:
    def __init__(self, timestamp: int) -> None:
        self.timestamp = timestamp
        self.events: list[Event] = []
        self._members = [
            ("BELENIOS", compact({"version": 1, "timestamp": str(timestamp)}).encode())
        ]
        self._data: dict[str, bytes] = {}

    @classmethod
    def read(cls, content: bytes) -> "Archive":
        """Checks the hashes and the chain, and nothing of what they mean."""
        with within("The archive"):
            require(len(content) <= MAX_ARCHIVE_BYTES, "It is too large.")
            require(content.startswith(b"BELENIOS\0"), "It is not a Belenios archive.")
            archive = cls(_octal(content[136:147]))
            members = _members(content, archive.timestamp)
            require(next(members) == archive._members[0], "It is not of version 1.")
            for name, member in members:
                stem = hex_hash(member)
                require(
                    name in (f"{stem}.data.json", f"{stem}.event.json"),
                    "A file in it does not have the hash that is its name.",
                )
                if name.endswith(".data.json"):
                    archive.add_data(member)
                else:
                    archive._read_event(member)
            return archive

    def _read_event(self, member: bytes) -> None:
        event = parse(member)
        require(isinstance(event, dict), "An event is malformed.")
        payload = hex_32(event["payload"]) if "payload" in event else None
        added = self.add_event(text(event.get("type"), "[A-Za-z]{1,20}", "type"), payload)
        require(added.hash == hex_hash(member), "An event does not follow from the one before it.")

    def write(self) -> bytes:
        return b"".join(
            _header(name, len(member), self.timestamp) + member + bytes(-len(member) % _BLOCK)
            for name, member in self._members
        )

    def copy(self) -> "Archive":
        other = Archive(self.timestamp)
        other.events, other._members = self.events.copy(), self._members.copy()
        other._data = self._data.copy()
        return other

    def add_data(self, written: str | bytes) -> str:
        """Equal data, such as the decryptions of an empty box, is written each time."""
        member = written.encode() if isinstance(written, str) else written
        digest = hex_hash(member)
        self._members.append((f"{digest}.data.json", member))
        self._data[digest] = member
        return digest

    def add_event(self, kind: str, payload: str | None = None) -> Event:
        parent = self.events[-1].hash if self.events else None
        event = {"parent": parent, "height": len(self.events), "type": kind, "payload": payload}
        written = compact({key: value for key, value in event.items() if value is not None})
        self._members.append((f"{hex_hash(written)}.event.json", written.encode()))
        self.events.append(Event(hex_hash(written), kind, payload))
        return self.events[-1]

    def add_owned(self, kind: str, owner: int, written: str) -> Event:
        """A shuffle or a partial decryption."""
        owned = {"owner": owner, "payload": self.add_data(written)}
        return self.add_event(kind, self.add_data(compact(owned)))

    def text(self, digest: Any) -> str:
        member = self._data.get(hex_32(digest))
        if member is None:
            raise ProofError("The archive does not hold its data.")
        try:
            return member.decode()
        except UnicodeDecodeError:
            raise ProofError("It is not compact JSON.") from None

    def value(self, digest: Any) -> Any:
        return parse(self.text(digest))

    def owned(self, event: Event) -> list[Any]:
        """The owner, and the hash of what they made."""
        return fields(self.value(event.payload), "owner", "payload")


def _members(content: bytes, timestamp: int) -> Iterator[tuple[str, bytes]]:
    start = 0
    for _ in range(_MAX_MEMBERS):
        header = content[start : start + _BLOCK]
        require(len(header) == _BLOCK, "It is cut short.")
        name, size = header[:100].rstrip(b"\0").decode("latin-1"), _octal(header[124:135])
        require(header == _header(name, size, timestamp), "A header in it is damaged.")
        end = start + _BLOCK + size
        require(end + -size % _BLOCK <= len(content), "It is cut short.")
        yield name, content[start + _BLOCK : end]
        start = end + -size % _BLOCK
        if start == len(content):
            return
    raise ProofError("It holds too many files.")


def _octal(digits: bytes) -> int:
    require(re.fullmatch(b"[0-7]{11}", digits), "A header in it is damaged.")
    return int(digits, 8)


def _header(name: str, size: int, timestamp: int) -> bytes:
    mode, owner, group = b"0000644\0", b"0000000\0", b"0000000\0"
    start = name.encode("latin-1").ljust(100, b"\0") + mode + owner + group
    start += b"%011o\0%011o\0" % (size, timestamp)
    plain_file = b"0"
    checksum = sum(start + b" " * 8 + plain_file)
    return (start + b"%06o\0 " % checksum + plain_file).ljust(_BLOCK, b"\0")
