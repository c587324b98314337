"""From a voter to the box: "Credentials", "Elections", "Non-homomorphic answers", "Ballots"."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from counting.proofs.group import (
    GROUP,
    MOST_INTS,
    Ciphertext,
    Point,
    g,
    of_ints,
    prove,
    proves,
    q,
    random_scalar,
    read_point,
)
from counting.proofs.keys import BASE58, base58
from counting.proofs.ranking import encode
from counting.proofs.wire import (
    base64_hash,
    compact,
    fields,
    hex_hash,
    items,
    number,
    parse,
    require,
    text,
)

VERSION = 1
MAX_BALLOT_BYTES = 2_000


def new_credential() -> str:
    return "-".join(map(base58, (5, 6, 5, 6)))


def secret(uuid: str, credential: str) -> int:
    halves = (hex_hash(f"derive_credential|{uuid}|{i}|{credential}") for i in (0, 1))
    return int("".join(halves), 16) % q


def public_credential(uuid: str, credential: str) -> str:
    return str(g ** secret(uuid, credential))


@dataclass(frozen=True)
class Election:
    """An election with one non-homomorphic question, the only kind that we hold or verify."""

    text: str
    fingerprint: str  # φ
    description: str
    name: str
    y: Point
    answers: int
    uuid: str

    @classmethod
    def make(cls, *, description: str, name: str, y: Point, uuid: str) -> "Election":
        answers = [f"Byte {n}" for n in range(1, MOST_INTS + 1)]
        question = {"answers": answers, "question": "The ranking, as one number"}
        election = {
            "version": VERSION,
            "description": description,
            "name": name,
            "group": GROUP,
            "public_key": y,
            "questions": [{"type": "NonHomomorphic", "value": question}],
            "uuid": uuid,
        }
        return cls.read(compact(election))

    @classmethod
    def read(cls, written: str) -> "Election":
        value = parse(written)
        names = "version", "description", "name", "group", "public_key", "questions", "uuid"
        for optional in ("administrator", "credential_authority"):
            if isinstance(value, dict):
                value.pop(optional, None)
        version, description, name, group, y, questions, uuid = fields(value, *names)
        require((version, group) == (VERSION, GROUP), "It is not of version 1 over Ed25519.")
        kind, question = fields(items(questions, 1)[0], "type", "value")
        require(kind == "NonHomomorphic", "Its question is of another kind.")
        answers, _ = fields(question, "answers", "question")
        return cls(
            written,
            base64_hash(written),
            text(description),
            text(name),
            read_point(y),
            number(len(items(answers)), 1, MOST_INTS, "number of answers"),
            text(uuid, f"[{BASE58}]{{14,100}}", "uuid"),
        )


@dataclass(frozen=True)
class Ballot:
    text: str
    credential: str
    choices: Ciphertext

    @classmethod
    def known(cls, written: str) -> "Ballot":
        value = parse(written)
        return cls(written, value["credential"], Ciphertext.known(value["answers"][0]["choices"]))

    @property
    def tracker(self) -> str:
        return tracker(self.text)

    @property
    def alpha(self) -> str:
        return str(self.choices.alpha)


def tracker(ballot: str) -> str:
    return base64_hash(ballot)


def make_ballot(
    election: Election, credential: str, ranking: Sequence[int], candidates: int
) -> str:
    return encrypt(election, credential, of_ints(encode(ranking, candidates)), random_scalar())


def encrypt(election: Election, credential: str, xi: Point, r: int) -> str:
    s = secret(election.uuid, credential)
    choices = Ciphertext(g**r, election.y**r * xi)
    answer = {"choices": choices.written(), "proof": prove(r, _raweg(election, g**s, choices))}
    ballot = _unsigned(election, g**s, answer)
    H = base64_hash(compact(ballot))
    return compact({**ballot, "signature": {"hash": H, "proof": prove(s, f"sig|{H}")}})


def check_ballot(election: Election, written: str) -> Ballot:
    """Whether its credential may vote, and whether its alpha is new, is the caller's to check."""
    require(len(written) <= MAX_BALLOT_BYTES, "It is too large.")
    uuid, fingerprint, credential, answers, signature = fields(
        parse(written), "election_uuid", "election_hash", "credential", "answers", "signature"
    )
    require(
        (uuid, fingerprint) == (election.uuid, election.fingerprint),
        "It was made for another election.",
    )
    S = read_point(credential)
    (answer,) = items(answers, 1)
    choices, proof = fields(answer, "choices", "proof")
    choices = Ciphertext.read(choices)
    require(
        proves(proof, _raweg(election, S, choices), [choices.alpha]),
        "The proof of its ciphertext does not hold, so it was changed or forged.",
    )
    stated, proof = fields(signature, "hash", "proof")
    H = base64_hash(compact(_unsigned(election, S, answer)))
    require(stated == H and proves(proof, f"sig|{H}", [S]), "Its signature does not hold.")
    return Ballot(written, credential, choices)


def _raweg(election: Election, S: Point, choices: Ciphertext) -> str:
    S0 = f"{election.fingerprint}|{S}"  # as in "Encrypted answers"
    return f"raweg|{S0}|{election.y},{choices.alpha},{choices.beta}"


def _unsigned(election: Election, S: Point, answer: Any) -> dict[str, Any]:
    return {
        "election_uuid": election.uuid,
        "election_hash": election.fingerprint,
        "credential": S,
        "answers": [answer],
    }
