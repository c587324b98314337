// The messages by which trustees make a key, each checked.

import { hexHash } from "./group.js";
import * as keys from "./keys.js";
import { checkMessage, readMessage } from "./messages.js";
import {
  BASE58, compact, fields, forReadingAloud, hex32, items, number, parse, range, require, text,
  within,
} from "./wire.js";

const PHASES = ["join", "deal", "check"];

export class Ceremony {
  // All by the trustee's number.
  messages = { join: new Map(), deal: new Map(), check: new Map() };
  certs = new Map();
  signingKeys = new Map();
  coefexps = new Map();
  verificationKeys = new Map();

  constructor(written) {
    within("The key", () => {
      const [id, threshold, size, messages] = fields(
        parse(text(written)), "id", "threshold", "size", "messages",
      );
      this.id = text(id, new RegExp(`^[${BASE58}]{22}$`), "key's id");
      this.size = number(size, 1, keys.MAX_TRUSTEES, "number of trustees");
      const majority = Math.floor(size / 2) + 1;
      this.threshold = number(threshold, majority, size, "number of trustees who open a box");
      this.trustees = range(size, 1);
      for (const message of items(messages)) this.#take(readMessage(message));
    });
  }

  get phase() {
    return PHASES.find((phase) => this.messages[phase].size < this.size) ?? "done";
  }

  get waitingFor() {
    if (this.phase === "done") return [];
    return this.trustees.filter((trustee) => !this.messages[this.phase].has(trustee));
  }

  get fingerprint() {
    return this.phase === "join" ? "" : forReadingAloud(this.previous("deal"));
  }

  previous(phase) {
    if (phase === "join") return hexHash(compact([this.id, this.threshold, this.size]));
    const before = this.messages[PHASES[PHASES.indexOf(phase) - 1]];
    return hexHash(compact(this.trustees.map((trustee) => before.get(trustee).statement)));
  }

  commitment(trustee, A) {
    return hexHash(`listbuilder-commitment|${this.id}|${trustee}|${compact(A)}`);
  }

  published(phase, field) {
    return this.trustees.map((trustee) => this.messages[phase].get(trustee).public[field]);
  }

  thresholdParameters() {
    require(this.phase === "done", "The trustees have not finished making the key.");
    return {
      threshold: this.threshold,
      certs: this.published("join", "cert"),
      coefexps: this.published("deal", "coefexps"),
      signatures: this.published("deal", "signature"),
      verification_keys: this.published("check", "public_key"),
    };
  }

  #take(message) {
    const { phase, trustee } = message.statement;
    within(`The message of trustee ${trustee}`, () => {
      require(phase === this.phase && this.waitingFor.includes(trustee), "It is not their turn.");
      if (phase === "join") this.#join(message, trustee);
      else if (phase === "deal") this.#deal(message, trustee);
      else this.#check(message, trustee);
      this.messages[phase].set(trustee, message);
    });
  }

  #join(message, trustee) {
    const [written, key, commitment] = fields(message.public, "cert", "signing_key", "commitment");
    checkMessage(message, hex32(key, "signing key"), this.id, this.previous("join"));
    hex32(commitment);
    const cert = keys.checkCert(written, this.size, this.threshold, trustee);
    const taken = [...this.certs.values()].flatMap(({ vk, ek }) => [vk, ek]);
    require(
      ![...this.signingKeys.values()].includes(key) &&
        !taken.some((point) => point.equals(cert.vk) || point.equals(cert.ek)),
      "Another trustee has the same keys.",
    );
    this.certs.set(trustee, cert);
    this.signingKeys.set(trustee, key);
  }

  #deal(message, i) {
    checkMessage(message, this.signingKeys.get(i), this.id, this.previous("deal"));
    const [coefexps, proof] = fields(message.public, "coefexps", "signature");
    const certs = this.published("join", "cert");
    const A = keys.checkCoefexps(this.certs.get(i).vk, coefexps, proof, certs, this.threshold);
    require(
      this.commitment(i, A) === this.messages.join.get(i).public.commitment,
      "Its polynomial is not the one to which they committed.",
    );
    this.coefexps.set(i, A);
  }

  #check(message, j) {
    checkMessage(message, this.signingKeys.get(j), this.id, this.previous("check"));
    const [key] = fields(message.public, "public_key");
    const allA = [...this.coefexps.values()];
    this.verificationKeys.set(j, keys.checkVerificationKey(key, this.certs.get(j).vk, allA, j));
  }
}
