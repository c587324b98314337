// Trustees' keys: proofs of knowledge, signatures, sealed channels, certificates and polynomials.

import {
  GROUP, g, hashToScalar, hexHash, product, prove, proves, randomScalar, readPoint, sodium,
} from "./group.js";
import { ProofError, compact, fields, items, parse, require, text } from "./wire.js";

export const MAX_TRUSTEES = 16;
const CIPHER = "XChaCha20-Poly1305";

export const makePublicKey = (x) => ({
  pok: prove(x, `pok|${GROUP}|${g.pow(x)}`),
  public_key: g.pow(x),
});

export function checkPublicKey(pok, publicKey) {
  const X = readPoint(publicKey);
  require(proves(pok, `pok|${GROUP}|${X}`, [X]), "The proof of a key does not hold.");
  return X;
}

export const signingKey = (seed) => hashToScalar(`sk|${seed}`);
export const decryptionKey = (seed) => hashToScalar(`dk|${seed}`);

export const signature = (sk, message) => prove(sk, `sigmsg|${message}`);

function checkSignature(vk, message, proof) {
  require(proves(proof, `sigmsg|${message}`, [vk]), "A signature in the key does not hold.");
}

export const sign = (sk, value) => ({
  message: compact(value),
  signature: signature(sk, compact(value)),
});

function readSigned(vk, signed) {
  const [message, proof] = fields(signed, "message", "signature");
  checkSignature(vk, text(message), proof);
  return parse(message);
}

const ivAndKey = (alpha, shared) => [
  sodium.from_hex(hexHash(`iv|${alpha}`)).slice(0, 24),
  sodium.from_hex(hexHash(`key|${shared}`)),
];

export function send(sk, ek, value) {
  const plain = compact(sign(sk, { recipient: ek, message: compact(value) }));
  const r = randomScalar();
  const [alpha, shared] = [g.pow(r), g.pow(randomScalar())];
  const data = sodium.crypto_aead_xchacha20poly1305_ietf_encrypt(
    plain, null, null, ...ivAndKey(alpha, shared), "hex",
  );
  return compact({ algorithm: CIPHER, alpha, beta: ek.pow(r).times(shared), data });
}

export function receive(dk, vk, sent) {
  const [cipher, a, b, data] = fields(parse(text(sent)), "algorithm", "alpha", "beta", "data");
  require(cipher === CIPHER, "A sealed part has an unknown cipher.");
  const [alpha, beta] = [readPoint(a), readPoint(b)];
  let plain;
  try {
    plain = sodium.crypto_aead_xchacha20poly1305_ietf_decrypt(
      null, sodium.from_hex(data), null, ...ivAndKey(alpha, beta.over(alpha.pow(dk))), "text",
    );
  } catch {
    throw new ProofError("A sealed part cannot be opened.");
  }
  const [recipient, message] = fields(readSigned(vk, parse(plain)), "recipient", "message");
  require(recipient === String(g.pow(dk)), "A sealed part is meant for another trustee.");
  return parse(text(message));
}

const contextOf = (size, threshold, index) => ({ group: GROUP, size, threshold, index });

export const makeCert = (seed, size, threshold, index) =>
  sign(signingKey(seed), {
    context: contextOf(size, threshold, index),
    verification: g.pow(signingKey(seed)),
    encryption: g.pow(decryptionKey(seed)),
  });

export function checkCert(cert, size, threshold, index) {
  const [message] = fields(cert, "message", "signature");
  const [context, vk, ek] = fields(parse(text(message)), "context", "verification", "encryption");
  require(
    compact(context) === compact(contextOf(size, threshold, index)),
    "A certificate is for another trustee or threshold.",
  );
  const keys = { vk: readPoint(vk), ek: readPoint(ek) };
  readSigned(keys.vk, cert);
  return keys;
}

export const certsMessage = (certs, A) => `certs_sig|${compact({ certs, coefexps: A })}`;

export function checkCoefexps(vk, coefexps, proof, certs, threshold) {
  const [written] = fields(readSigned(vk, coefexps), "coefexps");
  const A = items(written, threshold).map(readPoint);
  checkSignature(vk, certsMessage(certs, A), proof);
  return A;
}

/** g ^ f(j), from the exponentiations of the coefficients of f. */
export const evaluate = (A, j) => product(A.map((Ak, k) => Ak.pow(BigInt(j) ** BigInt(k))));

export function checkVerificationKey(key, vk, allA, j) {
  const [pok, publicKey, proof] = fields(key, "pok", "public_key", "signature");
  const X = checkPublicKey(pok, publicKey);
  checkSignature(vk, String(X), proof);
  require(
    product(allA.map((A) => evaluate(A, j))).equals(X),
    "A trustee's key does not follow from the polynomials.",
  );
  return X;
}
