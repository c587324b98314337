"""A trustee's whole part, for rehearsals and tests. Real ones use static/js/verifiable/.

The three steps of the key follow "Polynomials", "Vinputs" and "Voutputs".
"""

from collections.abc import Iterable
from typing import Any

from counting.proofs import keys
from counting.proofs.archive import Archive
from counting.proofs.ceremony import Ceremony
from counting.proofs.decryption import make_decryption
from counting.proofs.group import g, q, random_scalar, read_scalar
from counting.proofs.messages import Message, StaleError, public_signing_key
from counting.proofs.shuffle import make_shuffle
from counting.proofs.tally import SERVER, Tally
from counting.proofs.wire import fields, items, require, text, within


class Trustee:
    """`memory` holds no secret. It is changed in place; keep it before sending a message."""

    def __init__(self, seed: str, number: int, memory: dict[str, Any] | None = None) -> None:
        self._seed = text(seed, f"[{keys.BASE58}]{{22}}", "seed")
        self._sk, self._dk = keys.signing_key(seed), keys.decryption_key(seed)
        self.number = number
        self.memory = {} if memory is None else memory
        self.memory.update(
            {"dealt": {}, "elections": [], "boxes": {}, "checked": [], **self.memory}
        )

    # The key

    def key_message(self, ceremony: str) -> str | None:
        key = Ceremony.load(ceremony)
        self._require_mine(key)
        if self.number not in key.waiting_for:
            return None
        parts = {"join": self._join, "deal": self._deal, "check": self._check}[key.phase](key)
        return self._message(key.id, key.phase, key.previous(key.phase), *parts).write()

    def _join(self, key: Ceremony) -> tuple[object, list[str]]:
        a = [random_scalar() for _ in range(key.threshold)]
        public = {
            "cert": keys.make_cert(self._seed, key.size, key.threshold, self.number),
            "signing_key": public_signing_key(self._seed),
            "commitment": key.commitment(self.number, [g**a_k for a_k in a]),
        }
        return public, [keys.send(self._sk, g**self._dk, {"polynomial": list(map(str, a))})]

    def _deal(self, key: Ceremony) -> tuple[object, list[str]]:
        # Else others could commit anew once they have seen this polynomial.
        commitment = key.messages["join"][self.number].public["commitment"]
        require(
            self.memory["dealt"].setdefault(commitment, key.fingerprint) == key.fingerprint,
            "The other trustees' commitments have changed since you dealt. Ask for a new key.",
        )
        a = [read_scalar(a_k) for a_k in items(self._unseal(key, "join", "polynomial"))]
        A = [g**a_k for a_k in a]
        message = keys.certs_message(key.published("join", "cert"), A)
        public = {
            "coefexps": keys.sign(self._sk, {"coefexps": A}),
            "signature": keys.signature(self._sk, message),
        }
        s = {j: sum(a_k * j**k for k, a_k in enumerate(a)) % q for j in key.trustees}
        return public, [keys.send(self._sk, key.certs[j].ek, {"secret": str(s[j])}) for j in s]

    def _check(self, key: Ceremony) -> tuple[object, list[str]]:
        S = 0
        for i in key.trustees:
            with within(f"What trustee {i} dealt you"):
                sealed = items(key.messages["deal"][i].sealed, key.size)[self.number - 1]
                (written,) = fields(keys.receive(self._dk, key.certs[i].vk, sealed), "secret")
                s = read_scalar(written)
                require(
                    g**s == keys.evaluate(key.coefexps[i], self.number),
                    "It does not fit their polynomial. Ask for a new key.",
                )
            S = (S + s) % q
        public_key = {**keys.make_public_key(S), "signature": keys.signature(self._sk, str(g**S))}
        sealed = keys.send(self._sk, g**self._dk, {"decryption_key": str(S)})
        return {"public_key": public_key}, [sealed]

    def _unseal(self, key: Ceremony, phase: str, field: str) -> Any:
        """What this trustee left with the server for a later visit."""
        (sealed,) = items(key.messages[phase][self.number].sealed, 1)
        return fields(keys.receive(self._dk, g**self._sk, sealed), field)[0]

    def _require_mine(self, key: Ceremony) -> None:
        mine = public_signing_key(self._seed)
        require(
            self.number in key.trustees and key.signing_keys.get(self.number, mine) == mine,
            f"This is not the secret with which trustee {self.number} made this key.",
        )

    # The boxes

    def pin(self, fingerprints: Iterable[str]) -> None:
        """Name this key's elections. Else a server could give one voter an election alone."""
        new = sorted(set(fingerprints).difference(self.memory["elections"]))
        require(
            not (new and self.memory["checked"]),
            "An election was added to this key after you began to open its boxes.",
        )
        self.memory["elections"] += new

    def shuffle(self, archive: bytes, record: Any) -> str:
        tally = self._check_so_far(archive, record, "shuffle")
        return self._tally_message(
            tally, make_shuffle(tally.election, tally.transcript.ciphertexts)
        )

    def decrypt(self, archive: bytes, record: Any, ceremony: str) -> str:
        tally = self._check_so_far(archive, record, "decrypt")
        key = Ceremony.load(ceremony)
        require(key.export(sealed=False) == record["key"], "This is another election's key.")
        x = read_scalar(self._unseal(key, "check", "decryption_key"))
        require(
            g**x == tally.transcript.owners[SERVER + self.number], "This is another election's key."
        )
        self.memory["boxes"][tally.election.fingerprint] = tally.box
        decryption = make_decryption(tally.election, tally.transcript.ciphertexts, x)
        return self._tally_message(tally, decryption)

    def _check_so_far(self, archive: bytes, record: Any, phase: str) -> Tally:
        tally = Tally(Archive.read(archive), record, self.memory["checked"])
        fingerprint = tally.election.fingerprint
        self._require_mine(tally.key)
        require(fingerprint in self.memory["elections"], "This is not an election that you pinned.")
        require(
            self.memory["boxes"].get(fingerprint, tally.box) == tally.box,
            "This is a second box: you have decrypted another for this election.",
        )
        require(
            (phase, tally.phase) != ("decrypt", "shuffle"),
            "A shuffle is missing: the box is not ready to be decrypted.",
        )
        if tally.phase != phase or self.number not in tally.waiting_for:
            raise StaleError("It is not your turn.")
        self.memory["checked"].append(tally.transcript.last.hash)
        return tally

    def _tally_message(self, tally: Tally, public: object) -> str:
        message = self._message(tally.election.fingerprint, tally.phase, tally.previous, public)
        self.memory["checked"].append(tally.with_message(message)[1].hash)
        return message.write()

    def _message(self, about: str, phase: str, previous: str, *parts: object) -> Message:
        return Message.make(self._seed, about, phase, self.number, previous, *parts)
