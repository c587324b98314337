"""Opening the shuffled ballots: "Partial decryptions" and "Election result"."""

from collections.abc import Mapping, Sequence
from math import prod
from typing import Any

from counting.proofs.ballots import Election
from counting.proofs.group import Ciphertext, Point, g, prove, proves, q, read_point, to_ints
from counting.proofs.keys import SubKey
from counting.proofs.wire import fields, items, require


def make_decryption(election: Election, e: Sequence[Ciphertext], x: int) -> dict[str, Any]:
    prefix = f"decrypt|{election.fingerprint}|{g**x}"
    return {
        "decryption_factors": [[one.alpha**x for one in e]],
        "decryption_proofs": [[prove(x, prefix, [g, one.alpha]) for one in e]],
    }


def check_decryption(
    election: Election, e: Sequence[Ciphertext], X: Point, decryption: Any
) -> list[Point]:
    """The decryption factors."""
    written, proofs = (
        items(items(one, 1)[0], len(e))
        for one in fields(decryption, "decryption_factors", "decryption_proofs")
    )
    factors = [read_point(factor) for factor in written]
    prefix = f"decrypt|{election.fingerprint}|{X}"
    for one, factor, proof in zip(e, factors, proofs, strict=True):
        require(proves(proof, prefix, [X, factor], [g, one.alpha]), "Its proof does not hold.")
    return factors


def combine(
    election: Election,
    e: Sequence[Ciphertext],
    sub_keys: Sequence[SubKey],
    factors: Mapping[int, Sequence[Point]],
) -> list[bytes]:
    """The plaintexts. `factors` are those of each owner who has decrypted."""
    plain = [one.beta for one in e]
    for sub_key in sub_keys:
        present = {i: owner for i, owner in enumerate(sub_key.owners, 1) if owner in factors}
        require(len(present) >= sub_key.threshold, "A partial decryption is missing.")
        indices = list(present)[: sub_key.threshold]
        for delta in indices:
            lagrange = prod(k * pow(k - delta, -1, q) for k in indices if k != delta)
            pairs = zip(plain, factors[present[delta]], strict=True)
            plain = [beta / factor**lagrange for beta, factor in pairs]
    return [to_ints(xi, election.answers) for xi in plain]


def result_of(plaintexts: Sequence[bytes]) -> dict[str, Any]:
    return {"result": [[list(plaintext) for plaintext in plaintexts]]}
