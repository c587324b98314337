"""A ballot in its envelope, with its mark and its tracker. The page on secrecy has the format."""

import base64
import re
import secrets
import struct
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from hashlib import sha256

from nacl.exceptions import CryptoError
from nacl.public import PrivateKey, PublicKey, SealedBox

FORMAT_VERSION = 1
MARK_BYTES = 16
TRACKER_BYTES = 10
_OWNER_BYTES = 8


class DamagedEnvelope(Exception):
    """The envelope will not open with this key, or holds no ballot of this voter."""


@dataclass(frozen=True)
class Ballot:
    """Candidates by number from 1, first choice first. Its repr says nothing, for the logs."""

    ranking: tuple[int, ...] = field(repr=False)
    tracker: bytes = field(repr=False)


def fresh_value() -> str:
    """The random value of one review page. Stored, it would let a mark's ranking be guessed."""
    return secrets.token_hex(16)


def mark_of(value: str, ranking: Sequence[int]) -> bytes:
    """A hash of one submission, by which it is known if it is sent again."""
    return _hash("mark", value, *ranking)[:MARK_BYTES]


def tracker_of(value: str, owner: str) -> bytes:
    return _hash("tracker", value, owner)[:TRACKER_BYTES]


def is_ranking(ranking: Sequence[int], candidates: int) -> bool:
    return len(set(ranking)) == len(ranking) and all(1 <= c <= candidates for c in ranking)


def seal(ballot: Ballot, *, owner: str, candidates: int, public_key: bytes) -> bytes:
    """All envelopes of an election are equally long, however many names they rank.

    `owner` is sealed in too. Otherwise one voter's envelope could be copied over many others,
    and its ranking read off the result.
    """
    if not is_ranking(ballot.ranking, candidates):
        raise ValueError("This is no ranking of the election's candidates.")
    padding = [0] * (candidates - len(ballot.ranking))
    contents = _layout(candidates).pack(_owner(owner), ballot.tracker, *ballot.ranking, *padding)
    return bytes([FORMAT_VERSION]) + SealedBox(PublicKey(public_key)).encrypt(contents)


class Opener:
    """Opens the envelopes of one election."""

    def __init__(self, private_key: PrivateKey, *, candidates: int) -> None:
        self._box = SealedBox(private_key)
        self._candidates = candidates
        self._layout = _layout(candidates)

    def open(self, envelope: bytes, *, owner: str) -> Ballot:
        try:
            contents = self._box.decrypt(envelope[1:])
        except CryptoError:
            raise DamagedEnvelope from None
        if envelope[0] != FORMAT_VERSION or len(contents) != self._layout.size:
            raise DamagedEnvelope
        sealed_owner, tracker, *numbers = self._layout.unpack(contents)
        ranking = tuple(numbers[: len(numbers) - numbers.count(0)])
        if sealed_owner != _owner(owner) or not is_ranking(ranking, self._candidates):
            raise DamagedEnvelope
        return Ballot(ranking, tracker)


def _layout(candidates: int) -> struct.Struct:
    return struct.Struct(f">{_OWNER_BYTES}s{TRACKER_BYTES}s{candidates}H")


def _owner(owner: str) -> bytes:
    return _hash("owner", owner)[:_OWNER_BYTES]


def _hash(*parts: object) -> bytes:
    return sha256("\n".join(map(str, parts)).encode()).digest()


# A tracker as people write it: 16 characters of Crockford's base 32, in groups of four

_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_FROM_STANDARD = str.maketrans("ABCDEFGHIJKLMNOPQRSTUVWXYZ234567", _DIGITS)
_LOOK_ALIKES = str.maketrans("OIL", "011")


def show_tracker(tracker: bytes) -> str:
    return _grouped(base64.b32encode(tracker).decode().translate(_FROM_STANDARD))


def read_tracker(typed: str) -> str | None:
    """The tracker as it is shown, whatever its case and spacing. None if it cannot be one."""
    plain = re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", typed))
    digits = plain.upper().translate(_LOOK_ALIKES)
    return _grouped(digits) if re.fullmatch(f"[{_DIGITS}]{{16}}", digits) else None


def _grouped(digits: str) -> str:
    return "-".join(digits[start : start + 4] for start in range(0, len(digits), 4))
