"""Trustees' keys: "Verification keys", the messages for threshold decryption, and "Trustees"."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from nacl import bindings as sodium
from nacl.exceptions import CryptoError

from counting.proofs.group import (
    GROUP,
    Point,
    g,
    hash_to_scalar,
    product,
    product_of_powers,
    prove,
    proves,
    random_scalar,
    read_point,
)
from counting.proofs.wire import (
    ProofError,
    compact,
    fields,
    hex_hash,
    items,
    number,
    parse,
    require,
    text,
)

MAX_TRUSTEES = 16
BASE58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
# The specification lets a channel name its cipher. libsodium has this one in a browser too.
_CIPHER = "XChaCha20-Poly1305"


def base58(length: int) -> str:
    return "".join(secrets.choice(BASE58) for _ in range(length))


def new_seed() -> str:
    return base58(22)


# Verification keys


def make_public_key(x: int) -> dict[str, Any]:
    return {"pok": prove(x, f"pok|{GROUP}|{g**x}"), "public_key": str(g**x)}


def check_public_key(pok: Any, public_key: Any) -> Point:
    X = read_point(public_key)
    require(proves(pok, f"pok|{GROUP}|{X}", [X]), "The proof of a key does not hold.")
    return X


# Public key infrastructure


def signing_key(seed: str) -> int:
    return hash_to_scalar(f"sk|{seed}")


def decryption_key(seed: str) -> int:
    return hash_to_scalar(f"dk|{seed}")


def signature(sk: int, message: str) -> dict[str, str]:
    return prove(sk, f"sigmsg|{message}")


def check_signature(vk: Point, message: str, proof: Any) -> None:
    require(proves(proof, f"sigmsg|{message}", [vk]), "A signature in the key does not hold.")


def sign(sk: int, value: object) -> dict[str, Any]:
    return {"message": compact(value), "signature": signature(sk, compact(value))}


def read_signed(vk: Point, signed: Any) -> Any:
    message, proof = fields(signed, "message", "signature")
    check_signature(vk, text(message), proof)
    return parse(message)


# Channels


def send(sk: int, ek: Point, value: object) -> str:
    plain = compact(sign(sk, {"recipient": ek, "message": compact(value)})).encode()
    r, s = random_scalar(), random_scalar()
    data = sodium.crypto_aead_xchacha20poly1305_ietf_encrypt(plain, None, *_iv_and_key(g**r, g**s))
    return compact({"algorithm": _CIPHER, "alpha": g**r, "beta": ek**r * g**s, "data": data.hex()})


def receive(dk: int, vk: Point, sent: Any) -> Any:
    cipher, alpha, beta, data = fields(parse(text(sent)), "algorithm", "alpha", "beta", "data")
    require(cipher == _CIPHER, "A sealed part has an unknown cipher.")
    alpha, beta = read_point(alpha), read_point(beta)
    try:
        plain = sodium.crypto_aead_xchacha20poly1305_ietf_decrypt(
            bytes.fromhex(text(data, "([0-9a-f]{2}){16,}", "sealed part")),
            None,
            *_iv_and_key(alpha, beta / alpha**dk),
        )
    except CryptoError:
        raise ProofError("A sealed part cannot be opened.") from None
    recipient, message = fields(read_signed(vk, parse(plain)), "recipient", "message")
    require(recipient == str(g**dk), "A sealed part is meant for another trustee.")
    return parse(text(message))


def _iv_and_key(alpha: Point, shared: Point) -> tuple[bytes, bytes]:
    return bytes.fromhex(hex_hash(f"iv|{alpha}"))[:24], bytes.fromhex(hex_hash(f"key|{shared}"))


# Certificates


class Cert(NamedTuple):
    vk: Point
    ek: Point


def _context(size: int, threshold: int, index: int) -> dict[str, Any]:
    return {"group": GROUP, "size": size, "threshold": threshold, "index": index}


def make_cert(seed: str, size: int, threshold: int, index: int) -> dict[str, Any]:
    sk, dk = signing_key(seed), decryption_key(seed)
    context = _context(size, threshold, index)
    return sign(sk, {"context": context, "verification": g**sk, "encryption": g**dk})


def check_cert(cert: Any, size: int, threshold: int, index: int) -> Cert:
    message, _ = fields(cert, "message", "signature")
    context, vk, ek = fields(parse(text(message)), "context", "verification", "encryption")
    require(
        compact(context) == compact(_context(size, threshold, index)),
        "A certificate is for another trustee or threshold.",
    )
    keys = Cert(read_point(vk), read_point(ek))
    read_signed(keys.vk, cert)
    return keys


# Polynomials


def certs_message(certs: Sequence[Any], A: Sequence[Point]) -> str:
    return "certs_sig|" + compact({"certs": certs, "coefexps": A})


def check_coefexps(
    vk: Point, coefexps: Any, proof: Any, certs: Sequence[Any], threshold: int
) -> list[Point]:
    (written,) = fields(read_signed(vk, coefexps), "coefexps")
    A = [read_point(point) for point in items(written, threshold)]
    check_signature(vk, certs_message(certs, A), proof)
    return A


def evaluate(A: Sequence[Point], j: int) -> Point:
    """g ** f(j), from the exponentiations of the coefficients of f."""
    return product_of_powers(A, (j**k for k in range(len(A))))


# Voutputs


def check_verification_key(key: Any, vk: Point, all_A: Sequence[Sequence[Point]], j: int) -> Point:
    pok, public_key, proof = fields(key, "pok", "public_key", "signature")
    X = check_public_key(pok, public_key)
    check_signature(vk, str(X), proof)
    require(
        product(evaluate(A, j) for A in all_A) == X,
        "A trustee's key does not follow from the polynomials.",
    )
    return X


# Trustees


@dataclass(frozen=True)
class SubKey:
    """An item of `trustees`. A "Single" one counts as one trustee with a threshold of one."""

    y: Point
    threshold: int
    owners: dict[int, Point]  # each trustee's key, by their number among all of the election's


def check_trustees(trustees: Any) -> list[SubKey]:
    sub_keys: list[SubKey] = []
    number(len(items(trustees)), 1, MAX_TRUSTEES, "number of keys")
    for item in trustees:
        kind, value = items(item, 2)
        require(kind in ("Single", "Pedersen"), "A key is of an unknown kind.")
        if kind == "Single":
            y = check_public_key(*fields(value, "pok", "public_key"))
            threshold, keys = 1, [y]
        else:
            y, threshold, keys = _check_threshold_parameters(value)
        first = 1 + sum(len(earlier.owners) for earlier in sub_keys)
        sub_keys.append(SubKey(y, threshold, dict(enumerate(keys, first))))
    return sub_keys


def _check_threshold_parameters(value: Any) -> tuple[Point, int, list[Point]]:
    threshold, certs, coefexps, proofs, keys = fields(
        value, "threshold", "certs", "coefexps", "signatures", "verification_keys"
    )
    size = number(len(items(certs)), 1, MAX_TRUSTEES, "number of trustees")
    number(threshold, 1, size, "threshold")
    vks = [check_cert(cert, size, threshold, j).vk for j, cert in enumerate(certs, 1)]
    all_A = [
        check_coefexps(vk, signed, proof, certs, threshold)
        for vk, signed, proof in zip(vks, items(coefexps, size), items(proofs, size), strict=True)
    ]
    return (
        product(A[0] for A in all_A),
        threshold,
        [check_verification_key(k, vks[j], all_A, j + 1) for j, k in enumerate(items(keys, size))],
    )
