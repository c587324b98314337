"""The group of "Ed25519" and "Common structures" over libsodium, written multiplicatively."""

import operator
import secrets
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, reduce
from itertools import count
from typing import Any, NamedTuple

from nacl import bindings as sodium
from nacl.exceptions import CryptoError

from counting.proofs.wire import fields, hex_32, hex_hash, require, text

GROUP = "Ed25519"
q = 2**252 + 27742317777372353535851937790883648493

MOST_INTS = 30
_PADDING_BITS = 14


@dataclass(frozen=True, slots=True)
class Point:
    raw: bytes  # in libsodium's order, which is the reverse of the specification's

    @classmethod
    def known(cls, written: str) -> "Point":
        """One that was checked before. Whatever is received goes through `read_point`."""
        return cls(bytes.fromhex(written)[::-1])

    def __str__(self) -> str:
        return self.raw[::-1].hex()

    def __mul__(self, other: "Point") -> "Point":
        return Point(sodium.crypto_core_ed25519_add(self.raw, other.raw))

    def __truediv__(self, other: "Point") -> "Point":
        return Point(sodium.crypto_core_ed25519_sub(self.raw, other.raw))

    def __pow__(self, exponent: int) -> "Point":
        exponent %= q
        if not exponent or self.raw == ONE.raw:  # libsodium refuses both
            return ONE
        scalar = exponent.to_bytes(32, "little")
        if self is g:
            return Point(sodium.crypto_scalarmult_ed25519_base_noclamp(scalar))
        return Point(sodium.crypto_scalarmult_ed25519_noclamp(scalar, self.raw))


ONE = Point((1).to_bytes(32, "little"))
g = Point(sodium.crypto_scalarmult_ed25519_base_noclamp((1).to_bytes(32, "little")))


def product(points: Iterable[Point]) -> Point:
    return reduce(operator.mul, points, ONE)


def product_of_powers(points: Iterable[Point], exponents: Iterable[int]) -> Point:
    return product(point**exponent for point, exponent in zip(points, exponents, strict=True))


def random_scalar() -> int:
    return secrets.randbelow(q)


def hash_to_scalar(content: str) -> int:
    return int(hex_hash(content), 16) % q


def read_point(value: Any) -> Point:
    """The identity is refused as well: no honest party ever sends it."""
    point = Point.known(hex_32(value, "point"))
    require(
        sodium.crypto_core_ed25519_is_valid_point(point.raw),
        "A point is of small order, or outside the group. No honest program writes such a number.",
    )
    return point


def read_scalar(value: Any) -> int:
    scalar = int(text(value, "0|[1-9][0-9]{0,99}", "number"))
    require(scalar < q, "A number is not below the group's order.")
    return scalar


class Ciphertext(NamedTuple):
    alpha: Point
    beta: Point

    @classmethod
    def read(cls, value: Any) -> "Ciphertext":
        return cls(*map(read_point, fields(value, "alpha", "beta")))

    @classmethod
    def known(cls, value: Any) -> "Ciphertext":
        return cls(Point.known(value["alpha"]), Point.known(value["beta"]))

    def written(self) -> dict[str, str]:
        return {"alpha": str(self.alpha), "beta": str(self.beta)}


# Keys, signatures, answers and decryptions all prove knowledge of one x, with powers[i] =
# bases[i] ** x. They differ only in what is hashed before the commitments.


def prove(x: int, prefix: str, bases: Sequence[Point] = (g,)) -> dict[str, str]:
    w = random_scalar()
    challenge = _challenge(prefix, (base**w for base in bases))
    return {"challenge": str(challenge), "response": str((w - x * challenge) % q)}


def proves(proof: Any, prefix: str, powers: Sequence[Point], bases: Sequence[Point] = (g,)) -> bool:
    challenge, response = map(read_scalar, fields(proof, "challenge", "response"))
    pairs = zip(bases, powers, strict=True)
    return challenge == _challenge(prefix, (b**response * power**challenge for b, power in pairs))


def _challenge(prefix: str, commitments: Iterable[Point]) -> int:
    return hash_to_scalar(f"{prefix}|{','.join(map(str, commitments))}")


def of_ints(values: bytes) -> Point:
    start = int.from_bytes(values) << _PADDING_BITS
    return _first_from(start, lambda point: sodium.crypto_core_ed25519_is_valid_point(point.raw))


def to_ints(point: Point, length: int) -> bytes:
    return (int(str(point), 16) >> _PADDING_BITS).to_bytes(32)[-length:]


@cache
def get_generator(i: int) -> Point:
    """Found by hashing, so that nobody knows its logarithm."""
    h = _first_from(int(hex_hash(f"ggen|{i}"), 16) >> 2, _is_on_curve)
    for _ in range(3):  # the eighth power, which libsodium would not take outside the group
        h = h * h
    return h


def _first_from(start: int, fits: Callable[[Point], bool]) -> Point:
    return next(filter(fits, (Point(z.to_bytes(32, "little")) for z in count(start))))


def _is_on_curve(point: Point) -> bool:
    try:
        point * ONE
    except CryptoError:
        return False
    return True
