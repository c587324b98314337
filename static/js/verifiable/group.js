// The group Ed25519 over libsodium, written multiplicatively. Scalars are BigInts.
// Await `ready` before using anything here.

import sodium from "../../libsodium/libsodium-wrappers.js";
import { fields, hex32, require, text } from "./wire.js";

export { sodium };
export const ready = sodium.ready;

export const GROUP = "Ed25519";
export const q = 2n ** 252n + 27742317777372353535851937790883648493n;
export const MOST_INTS = 30;
const PADDING_BITS = 14n;

export const mod = (n) => ((n % q) + q) % q;
const hexOf = (n) => n.toString(16).padStart(64, "0");
// libsodium has the bytes of points and scalars in the reverse of the specification's order.
const rawOf = (hex) => sodium.from_hex(hex).reverse();

export class Point {
  #hex;
  #raw;

  /** One that was checked before. Whatever is received goes through `readPoint`. */
  static known = (hex) => new Point(hex, undefined);
  static #computed = (raw) => new Point(undefined, raw);

  constructor(hex, raw) {
    this.#hex = hex;
    this.#raw = raw;
  }

  get raw() {
    return (this.#raw ??= rawOf(this.#hex));
  }

  toString() {
    return (this.#hex ??= sodium.to_hex(this.#raw.slice().reverse()));
  }

  toJSON() {
    return this.toString();
  }

  equals(other) {
    return this.raw.every((byte, i) => byte === other.raw[i]);
  }

  times(other) {
    return Point.#computed(sodium.crypto_core_ed25519_add(this.raw, other.raw));
  }

  over(other) {
    return Point.#computed(sodium.crypto_core_ed25519_sub(this.raw, other.raw));
  }

  pow(exponent) {
    if (mod(exponent) === 0n || this.equals(ONE)) return ONE; // libsodium refuses both
    const scalar = rawOf(hexOf(mod(exponent)));
    if (this === g) return Point.#computed(sodium.crypto_scalarmult_ed25519_base_noclamp(scalar));
    return Point.#computed(sodium.crypto_scalarmult_ed25519_noclamp(scalar, this.raw));
  }
}

export const ONE = Point.known(hexOf(1n));
export const g = Point.known("6666666666666666666666666666666666666666666666666666666666666658");

export const product = (points) => points.reduce((all, point) => all.times(point), ONE);

export const hexHash = (content) => sodium.crypto_hash_sha256(content, "hex");

export const base64Hash = (content) =>
  sodium.to_base64(sodium.crypto_hash_sha256(content), sodium.base64_variants.ORIGINAL_NO_PADDING);

export const hashToScalar = (content) => BigInt(`0x${hexHash(content)}`) % q;

/** From twice as many bits as q has, so that no value is noticeably likelier than another. */
export const randomScalar = () =>
  BigInt(`0x${sodium.to_hex(crypto.getRandomValues(new Uint8Array(64)))}`) % q;

const isInGroup = (point) => sodium.crypto_core_ed25519_is_valid_point(point.raw);

export function readPoint(value) {
  const point = Point.known(hex32(value, "point"));
  require(
    isInGroup(point),
    "A point is of small order, or outside the group. No honest program writes such a number.",
  );
  return point;
}

export function readScalar(value) {
  const scalar = BigInt(text(value, /^(0|[1-9][0-9]{0,99})$/, "number"));
  require(scalar < q, "A number is not below the group's order.");
  return scalar;
}

export function readCiphertext(value) {
  const [alpha, beta] = fields(value, "alpha", "beta").map(readPoint);
  return { alpha, beta };
}

export const knownCiphertext = ({ alpha, beta }) => ({
  alpha: Point.known(alpha),
  beta: Point.known(beta),
});

/** A proof of knowledge of x, with powers[i] = bases[i] ^ x. */
export function prove(x, prefix, bases = [g]) {
  const w = randomScalar();
  const challenge = hashToScalar(`${prefix}|${bases.map((base) => base.pow(w)).join(",")}`);
  return { challenge: String(challenge), response: String(mod(w - x * challenge)) };
}

export function proves(proof, prefix, powers, bases = [g]) {
  const [challenge, response] = fields(proof, "challenge", "response").map(readScalar);
  const commitments = bases.map((base, i) => base.pow(response).times(powers[i].pow(challenge)));
  return challenge === hashToScalar(`${prefix}|${commitments.join(",")}`);
}

/** `v` is the number whose bytes are the small integers. */
export const ofInts = (v) => firstFrom(v << PADDING_BITS, isInGroup);

const generators = new Map();

export function getGenerator(i) {
  if (!generators.has(i)) {
    let h = firstFrom(BigInt(`0x${hexHash(`ggen|${i}`)}`) >> 2n, isOnCurve);
    for (let doubling = 0; doubling < 3; doubling++) h = h.times(h);
    generators.set(i, h);
  }
  return generators.get(i);
}

function firstFrom(start, fits) {
  for (let z = start; ; z++) {
    const point = Point.known(hexOf(z));
    if (fits(point)) return point;
  }
}

function isOnCurve(point) {
  try {
    point.times(ONE);
    return true;
  } catch {
    return false;
  }
}
