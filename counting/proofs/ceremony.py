"""The making of a key that never exists in one place: Pedersen's protocol, commitments first.

join   A certificate, a signing key, and a commitment to the polynomial's exponentiations
deal   Those exponentiations, and a sealed value of the polynomial for each trustee
check  The trustee's own public key, once the values that they were dealt prove right
"""

from typing import Any

from counting.proofs import keys
from counting.proofs.group import Point
from counting.proofs.messages import Message, StaleError
from counting.proofs.wire import (
    compact,
    fields,
    for_reading_aloud,
    hex_32,
    hex_hash,
    items,
    number,
    parse,
    require,
    text,
    within,
)

PHASES = "join", "deal", "check"


class Ceremony:
    """The messages so far, each checked. Within a phase, they may come in any order."""

    def __init__(self, id: Any, threshold: Any, size: Any) -> None:
        self.id = text(id, f"[{keys.BASE58}]{{22}}", "key's id")
        self.size = number(size, 1, keys.MAX_TRUSTEES, "number of trustees")
        # Two groups of more than half share a trustee, who decrypts only one box.
        self.threshold = number(threshold, size // 2 + 1, size, "number of trustees who open a box")
        self.messages: dict[str, dict[int, Message]] = {phase: {} for phase in PHASES}
        self.certs: dict[int, keys.Cert] = {}
        self.signing_keys: dict[int, str] = {}
        self.coefexps: dict[int, list[Point]] = {}

    @classmethod
    def new(cls, threshold: int, size: int) -> "Ceremony":
        return cls(keys.base58(22), threshold, size)

    @classmethod
    def load(cls, written: Any) -> "Ceremony":
        with within("The key"):
            *head, messages = fields(parse(text(written)), "id", "threshold", "size", "messages")
            ceremony = cls(*head)
            for message in items(messages):
                ceremony._take(Message.read(message))
            return ceremony

    def export(self, *, sealed: bool = True) -> str:
        messages = [
            (message if sealed else message.without("sealed")).write()
            for phase in PHASES
            for _, message in sorted(self.messages[phase].items())
        ]
        return compact(
            {"id": self.id, "threshold": self.threshold, "size": self.size, "messages": messages}
        )

    @property
    def trustees(self) -> range:
        return range(1, self.size + 1)

    @property
    def phase(self) -> str:
        return next((phase for phase in PHASES if len(self.messages[phase]) < self.size), "done")

    @property
    def waiting_for(self) -> tuple[int, ...]:
        sent = self.messages.get(self.phase, self.trustees)
        return tuple(trustee for trustee in self.trustees if trustee not in sent)

    @property
    def fingerprint(self) -> str:
        """The commitments fix the key, so this is known as soon as all have joined."""
        return "" if self.phase == "join" else for_reading_aloud(self.previous("deal"))

    def previous(self, phase: str) -> str:
        """The hash of all that came before a phase."""
        if phase == "join":
            return hex_hash(compact([self.id, self.threshold, self.size]))
        before = self.messages[PHASES[PHASES.index(phase) - 1]]
        return hex_hash(compact([before[trustee].statement for trustee in self.trustees]))

    def commitment(self, trustee: int, A: list[Point]) -> str:
        return hex_hash(f"listbuilder-commitment|{self.id}|{trustee}|{compact(A)}")

    def published(self, phase: str, field: str) -> list[Any]:
        return [self.messages[phase][trustee].public[field] for trustee in self.trustees]

    def threshold_parameters(self) -> dict[str, Any]:
        require(self.phase == "done", "The trustees have not finished making the key.")
        return {
            "threshold": self.threshold,
            "certs": self.published("join", "cert"),
            "coefexps": self.published("deal", "coefexps"),
            "signatures": self.published("deal", "signature"),
            "verification_keys": self.published("check", "public_key"),
        }

    def add(self, written: str, *, trustee: int) -> bool:
        """Take a message from this trustee. False if it is here already."""
        with within("The message"):
            message = Message.read(written)
            require(message.trustee == trustee, "It is another trustee's.")
            for sealed in items(message.sealed, self.size if message.phase == "deal" else 1):
                text(sealed, "[ -~]{1,10000}", "sealed part")
        if self.messages.get(message.phase, {}).get(trustee) == message:
            return False
        self._take(message)
        return True

    def _take(self, message: Message) -> None:
        with within(f"The message of trustee {message.trustee}"):
            if message.phase != self.phase or message.trustee not in self.waiting_for:
                raise StaleError("It is not their turn.")
            {"join": self._join, "deal": self._deal, "check": self._check}[self.phase](message)
            self.messages[message.phase][message.trustee] = message

    def _join(self, message: Message) -> None:
        cert, signing_key, commitment = fields(message.public, "cert", "signing_key", "commitment")
        message.check(hex_32(signing_key, "signing key"), self.id, self.previous("join"))
        hex_32(commitment)
        cert = keys.check_cert(cert, self.size, self.threshold, message.trustee)
        taken = {key for other in self.certs.values() for key in other}
        require(
            signing_key not in self.signing_keys.values() and taken.isdisjoint(cert),
            "Another trustee has the same keys.",
        )
        self.certs[message.trustee], self.signing_keys[message.trustee] = cert, signing_key

    def _deal(self, message: Message) -> None:
        i = message.trustee
        message.check(self.signing_keys[i], self.id, self.previous("deal"))
        coefexps, proof = fields(message.public, "coefexps", "signature")
        certs = self.published("join", "cert")
        A = keys.check_coefexps(self.certs[i].vk, coefexps, proof, certs, self.threshold)
        require(
            self.commitment(i, A) == self.messages["join"][i].public["commitment"],
            "Its polynomial is not the one to which they committed.",
        )
        self.coefexps[i] = A

    def _check(self, message: Message) -> None:
        j = message.trustee
        message.check(self.signing_keys[j], self.id, self.previous("check"))
        (key,) = fields(message.public, "public_key")
        keys.check_verification_key(key, self.certs[j].vk, list(self.coefexps.values()), j)
