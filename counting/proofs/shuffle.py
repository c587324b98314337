"""A verifiable shuffle: "Shuffles" and "Shuffle algorithms". Indices run from 0 here.

The specification's x' is `x_new`, and its bold c and h are `cs` and `hs`. `_points` and
`_ciphertexts` are its double brackets.
"""

import secrets
from collections.abc import Iterable, Sequence
from functools import reduce
from operator import mul
from typing import Any

from counting.proofs.ballots import Election
from counting.proofs.group import (
    ONE,
    Ciphertext,
    Point,
    g,
    get_generator,
    hash_to_scalar,
    product,
    product_of_powers,
    q,
    random_scalar,
    read_point,
    read_scalar,
)
from counting.proofs.wire import fields, hex_hash, items, require

Ciphertexts = Sequence[Ciphertext]


def make_shuffle(election: Election, e: Ciphertexts) -> dict[str, Any]:
    e_new, r_new, psi = gen_shuffle(e, election.y)
    proof = gen_shuffle_proof(e, e_new, r_new, psi, election.y, election.fingerprint)
    return {"ciphertexts": [[one.written() for one in e_new]], "proofs": [proof]}


def check_shuffle(election: Election, e: Ciphertexts, shuffle: Any) -> list[Ciphertext]:
    ciphertexts, proofs = fields(shuffle, "ciphertexts", "proofs")
    written = items(items(ciphertexts, 1)[0])
    require(
        len(written) == len(e),
        f"It has {len(written)} ciphertexts for {len(e)} ballots, so one was dropped or added.",
    )
    e_new = [Ciphertext.read(one) for one in written]
    require(
        check_shuffle_proof(items(proofs, 1)[0], e, e_new, election.y, election.fingerprint),
        "Its proof does not hold, so a ballot may have been changed or swapped.",
    )
    return e_new


def gen_shuffle(e: Ciphertexts, y: Point) -> tuple[list[Ciphertext], list[int], list[int]]:
    psi = gen_permutation(len(e))
    r_new = _random_scalars(len(e))
    e_new = [Ciphertext(e[j].alpha * g ** r_new[j], e[j].beta * y ** r_new[j]) for j in psi]
    return e_new, r_new, psi


def gen_permutation(N: int) -> list[int]:
    unused = list(range(N))
    psi = []
    for i in range(N):
        k = i + secrets.randbelow(N - i)
        psi.append(unused[k])
        unused[k] = unused[i]
    return psi


def gen_shuffle_proof(
    e: Ciphertexts, e_new: Ciphertexts, r_new: list[int], psi: list[int], pk: Point, phi: str
) -> list[Any]:
    N = len(e)
    h, hs = get_generators(N)
    cs, r = gen_permutation_commitment(psi, hs)
    str_c = _ciphertexts(e) + _ciphertexts(e_new) + _points(cs)
    u = get_nizkp_challenges(N, f"shuffle-challenges|{phi}|{str_c}")
    u_new = [u[j] for j in psi]
    c_hat, r_hat = gen_commitment_chain(h, u_new)

    w1, w2, w3, w4 = _random_scalars(4)
    w_hat, w_new = _random_scalars(N), _random_scalars(N)
    t1, t2, t3 = g**w1, g**w2, g**w3 * product_of_powers(hs, w_new)
    t41 = pk**-w4 * product_of_powers((one.beta for one in e_new), w_new)
    t42 = g**-w4 * product_of_powers((one.alpha for one in e_new), w_new)
    chain = [h, *c_hat]
    t_hat = [g ** w_hat[i] * chain[i] ** w_new[i] for i in range(N)]
    c = get_nizkp_challenge(phi, [t1, t2, t3, t41, t42, *t_hat], str_c, c_hat, pk)

    v = [1] * N
    for i in reversed(range(N - 1)):
        v[i] = u_new[i + 1] * v[i + 1] % q
    s1 = w1 + c * sum(r)
    s2 = w2 + c * sum(map(mul, r_hat, v))
    s3 = w3 + c * sum(map(mul, r, u))
    s4 = w4 + c * sum(map(mul, r_new, u))
    s_hat = [str((w_hat[i] + c * r_hat[i]) % q) for i in range(N)]
    s_new = [str((w_new[i] + c * u_new[i]) % q) for i in range(N)]
    s = [*(str(one % q) for one in (s1, s2, s3, s4)), s_hat, s_new]
    return [[t1, t2, t3, [t41, t42], t_hat], s, cs, c_hat]


def check_shuffle_proof(
    proof: Any, e: Ciphertexts, e_new: Ciphertexts, pk: Point, phi: str
) -> bool:
    N = len(e)
    t, s, cs, c_hat = items(proof, 4)
    *t123, t4, t_hat = items(t, 5)
    t = [read_point(one) for one in (*t123, *items(t4, 2), *items(t_hat, N))]
    *s1234, s_hat, s_new = items(s, 6)
    s1, s2, s3, s4 = map(read_scalar, s1234)
    s_hat, s_new = ([read_scalar(one) for one in items(some, N)] for some in (s_hat, s_new))
    cs, c_hat = ([read_point(one) for one in items(some, N)] for some in (cs, c_hat))

    h, hs = get_generators(N)
    str_c = _ciphertexts(e) + _ciphertexts(e_new) + _points(cs)
    u = get_nizkp_challenges(N, f"shuffle-challenges|{phi}|{str_c}")
    c = get_nizkp_challenge(phi, t, str_c, c_hat, pk)

    c_bar = product(cs) / product(hs)
    chain = [h, *c_hat]
    c_last = chain[N] / h ** reduce(lambda a, b: a * b % q, u, 1)
    c_tilde = product_of_powers(cs, u)
    alpha = product_of_powers((one.alpha for one in e), u)
    beta = product_of_powers((one.beta for one in e), u)
    expected = [  # t'
        c_bar**-c * g**s1,
        c_last**-c * g**s2,
        c_tilde**-c * g**s3 * product_of_powers(hs, s_new),
        beta**-c * pk**-s4 * product_of_powers((one.beta for one in e_new), s_new),
        alpha**-c * g**-s4 * product_of_powers((one.alpha for one in e_new), s_new),
        *(chain[i + 1] ** -c * g ** s_hat[i] * chain[i] ** s_new[i] for i in range(N)),
    ]
    return bool(t == expected)


def get_generators(N: int) -> tuple[Point, list[Point]]:
    """The secondary generator, and N others."""
    h, *hs = map(get_generator, range(-1, N))
    require(len({ONE, g, h, *hs}) == N + 3, "The generators are not distinct.")
    return h, hs


def gen_permutation_commitment(psi: list[int], hs: list[Point]) -> tuple[list[Point], list[int]]:
    r = _random_scalars(len(psi))
    cs = [ONE] * len(psi)
    for i, j in enumerate(psi):
        cs[j] = g ** r[j] * hs[i]
    return cs, r


def gen_commitment_chain(c0: Point, u: list[int]) -> tuple[list[Point], list[int]]:
    r = _random_scalars(len(u))
    chain = [c0]
    for r_i, u_i in zip(r, u, strict=True):
        chain.append(g**r_i * chain[-1] ** u_i)
    return chain[1:], r


def get_nizkp_challenges(N: int, S: str) -> list[int]:
    H = hex_hash(S)
    return [hash_to_scalar(H + hex_hash(str(i))) for i in range(N)]


def get_nizkp_challenge(phi: str, t: list[Point], str_c: str, c_hat: list[Point], pk: Point) -> int:
    return hash_to_scalar(f"shuffle-challenge|{phi}|{_points(t)}{str_c}{_points(c_hat)}{pk}")


def _points(points: Iterable[Point]) -> str:
    return "".join(f"{point}," for point in points)


def _ciphertexts(e: Ciphertexts) -> str:
    return _points(point for one in e for point in one)


def _random_scalars(N: int) -> list[int]:
    return [random_scalar() for _ in range(N)]
