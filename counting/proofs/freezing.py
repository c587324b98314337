"""What is fixed when voting opens. The election's fingerprint stands for all of it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from counting.limits import MAX_CANDIDATES
from counting.proofs import keys
from counting.proofs.ballots import Election
from counting.proofs.ceremony import Ceremony
from counting.proofs.group import product
from counting.proofs.messages import check_statement, public_signing_key, sign_statement
from counting.proofs.ranking import ENCODING, decode, most_choices
from counting.proofs.wire import (
    compact,
    fields,
    hex_32,
    hex_hash,
    items,
    number,
    parse,
    require,
    text,
    within,
)


@dataclass(frozen=True)
class Terms:
    """The election's description holds the hash of these."""

    encoding: int
    candidates: list[str]
    least_choices: int
    blank_allowed: bool
    rules: dict[str, Any]
    signing_keys: list[str]  # the trustees'
    server_signing_key: str  # for receipts
    trustees_sha256: str
    credentials_sha256: str

    @classmethod
    def read(cls, written: Any) -> "Terms":
        with within("The terms"):
            terms = cls(*fields(parse(text(written)), *cls.__annotations__))
            require(terms.encoding == ENCODING, "They need a newer release of listbuilder.")
            names = [text(name) for name in items(terms.candidates)]
            number(len(names), 1, MAX_CANDIDATES, "number of candidates")
            number(terms.least_choices, 0, most_choices(len(names)), "least number of choices")
            require(
                isinstance(terms.blank_allowed, bool) and isinstance(terms.rules, dict),
                "Their rules are malformed.",
            )
            hex_32(terms.server_signing_key, "signing key")
            return terms

    def write(self) -> str:
        return compact(vars(self))

    @property
    def description(self) -> str:
        return f"listbuilder terms {hex_hash(self.write())}"

    def ranking(self, plaintext: bytes, withdrawn: int) -> tuple[int, ...] | None:
        """None for a spoilt ballot. Nobody need rank more candidates than still stand."""
        ranking = decode(plaintext, len(self.candidates))
        if not ranking:
            return ranking if self.blank_allowed else None
        least = min(self.least_choices, len(self.candidates) - withdrawn)
        return ranking if len(ranking) >= least else None


@dataclass(frozen=True)
class Setup:
    election: Election
    trustees: str
    credentials: str
    terms: str
    key: str  # the ceremony, without its sealed parts

    @classmethod
    def load(cls, written: str) -> "Setup":
        election, *others = fields(parse(written), *cls.__annotations__)
        return cls(Election.read(election), *others)

    def export(self) -> str:
        return compact({**vars(self), "election": self.election.text})


def freeze(
    ceremony: Ceremony,
    *,
    uuid: str,
    name: str,
    candidates: Sequence[str],
    least_choices: int,
    blank_allowed: bool,
    rules: Mapping[str, Any],
    credentials: Iterable[str],
    server_seed: str,
) -> Setup:
    """`credentials` come from `public_credential`. They are sorted, so their order says nothing."""
    server = keys.make_public_key(keys.decryption_key(server_seed))
    trustees = compact([["Single", server], ["Pedersen", ceremony.threshold_parameters()]])
    listed = compact(sorted(credentials))
    terms = Terms(
        ENCODING,
        list(candidates),
        least_choices,
        blank_allowed,
        dict(rules),
        ceremony.published("join", "signing_key"),
        public_signing_key(server_seed),
        hex_hash(trustees),
        hex_hash(listed),
    ).write()
    y = product(sub_key.y for sub_key in keys.check_trustees(parse(trustees)))
    election = Election.make(description=Terms.read(terms).description, name=name, y=y, uuid=uuid)
    return Setup(election, trustees, listed, terms, ceremony.export(sealed=False))


def sign_receipt(server_seed: str, election: Election, tracker: str, *, at: str) -> str:
    """The server's word that it took this ballot at that time."""
    statement = {"election": election.fingerprint, "tracker": tracker, "at": at}
    signature = sign_statement(server_seed, "receipt", statement)
    return compact({"statement": statement, "signature": signature})


def check_receipt(setup: Setup, receipt: str) -> tuple[str, str]:
    """The tracker and the time."""
    with within("The receipt"):
        statement, signature = fields(parse(receipt.strip()), "statement", "signature")
        election, tracker, at = map(text, fields(statement, "election", "tracker", "at"))
        require(election == setup.election.fingerprint, "It is from another election.")
        key = Terms.read(setup.terms).server_signing_key
        check_statement(key, "receipt", statement, signature)
        return tracker, at
