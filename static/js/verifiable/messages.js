// A trustee's signed message: { statement, signature, public, sealed }.

import { hexHash, sodium } from "./group.js";
import { MAX_TRUSTEES } from "./keys.js";
import { compact, fields, hex32, number, parse, require, text } from "./wire.js";

const signer = (seed) =>
  sodium.crypto_sign_seed_keypair(sodium.from_hex(hexHash(`listbuilder-signing-key|${seed}`)));

const signedText = (statement) => `listbuilder-message|${compact(statement)}`;

export const publicSigningKey = (seed) => sodium.to_hex(signer(seed).publicKey);

export function makeMessage(seed, { about, phase, trustee, previous }, open, sealed = null) {
  const hashes = { public: hexHash(compact(open)), sealed: hexHash(compact(sealed)) };
  const statement = { about, phase, trustee, previous, ...hashes };
  const { privateKey } = signer(seed);
  const signature = sodium.crypto_sign_detached(signedText(statement), privateKey, "hex");
  return { statement, signature, public: open, sealed };
}

export function readMessage(written) {
  const message = parse(text(written));
  const [statement] = fields(message, "statement", "signature", "public", "sealed");
  fields(statement, "about", "phase", "trustee", "previous", "public", "sealed");
  text(statement.about);
  text(statement.phase);
  hex32(statement.previous);
  number(statement.trustee, 1, MAX_TRUSTEES, "trustee's number");
  for (const part of ["public", "sealed"]) {
    require(
      message[part] === null || hexHash(compact(message[part])) === statement[part],
      "It was changed after it was signed.",
    );
  }
  return message;
}

export function checkMessage({ statement, signature }, key, about, previous) {
  const bytes = sodium.from_hex(text(signature, /^[0-9a-f]{128}$/, "signature"));
  require(
    sodium.crypto_sign_verify_detached(bytes, signedText(statement), sodium.from_hex(key)),
    "Its signature does not hold.",
  );
  require(statement.about === about, "It was signed for another election or key.");
  require(statement.previous === previous, "It does not follow from what came before it.");
}
