"""A trustee's signed message. Belenios alone would take a shuffle under anybody's number.

The signature covers hashes of the two parts, so it can be kept and checked without them.
"""

from dataclasses import dataclass, replace
from typing import Any

from nacl.exceptions import BadSignatureError
from nacl.signing import SigningKey, VerifyKey

from counting.proofs.keys import MAX_TRUSTEES
from counting.proofs.wire import (
    ProofError,
    compact,
    fields,
    hex_32,
    hex_hash,
    number,
    parse,
    require,
    text,
)

_STATED = "about", "phase", "trustee", "previous", "public", "sealed"


class StaleError(ProofError):
    """A message that comes out of turn, or after another has taken its place."""


def _signer(seed: str) -> SigningKey:
    return SigningKey(bytes.fromhex(hex_hash(f"listbuilder-signing-key|{seed}")))


def public_signing_key(seed: str) -> str:
    return bytes(_signer(seed).verify_key).hex()


def sign_statement(seed: str, purpose: str, statement: object) -> str:
    return _signer(seed).sign(_signed_bytes(purpose, statement)).signature.hex()


def check_statement(key: str, purpose: str, statement: object, signature: Any) -> None:
    signature = bytes.fromhex(text(signature, "[0-9a-f]{128}", "signature"))
    try:
        VerifyKey(bytes.fromhex(key)).verify(_signed_bytes(purpose, statement), signature)
    except BadSignatureError:
        raise ProofError("Its signature does not hold.") from None


def _signed_bytes(purpose: str, statement: object) -> bytes:
    return f"listbuilder-{purpose}|{compact(statement)}".encode()


@dataclass(frozen=True)
class Message:
    statement: dict[str, Any]
    signature: str
    public: Any  # None once it lies in the archive
    sealed: Any  # what only its recipients can read; None in a bundle

    @classmethod
    def make(
        cls,
        seed: str,
        about: str,
        phase: str,
        trustee: int,
        previous: str,
        public: object,
        sealed: object = None,
    ) -> "Message":
        values = about, phase, trustee, previous, *(hex_hash(compact(p)) for p in (public, sealed))
        statement = dict(zip(_STATED, values, strict=True))
        return cls(statement, sign_statement(seed, "message", statement), public, sealed)

    @classmethod
    def read(cls, written: Any) -> "Message":
        message = cls(*fields(parse(text(written)), "statement", "signature", "public", "sealed"))
        about, phase, trustee, previous, *hashes = fields(message.statement, *_STATED)
        text(about)
        text(phase)
        hex_32(previous)
        number(trustee, 1, MAX_TRUSTEES, "trustee's number")
        for part, digest in zip((message.public, message.sealed), hashes, strict=True):
            require(
                part is None or hex_hash(compact(part)) == digest,
                "It was changed after it was signed.",
            )
        return message

    def write(self) -> str:
        return compact(vars(self))

    def without(self, *parts: str) -> "Message":
        return replace(self, **dict.fromkeys(parts))  # type: ignore[arg-type]

    @property
    def phase(self) -> str:
        return str(self.statement["phase"])

    @property
    def trustee(self) -> int:
        return int(self.statement["trustee"])

    def check(self, key: str, about: str, previous: str) -> None:
        check_statement(key, "message", self.statement, self.signature)
        require(self.statement["about"] == about, "It was signed for another election or key.")
        if self.statement["previous"] != previous:
            raise StaleError("It does not follow from what came before it.")
