// A trustee's whole part, from one seed. The trustees' page's entry. Shuffling and decrypting take
// minutes and do not yield, so call them in a worker.

import { Archive } from "./archive.js";
import { Ceremony } from "./ceremony.js";
import { makeDecryption } from "./decryption.js";
import { g, hexHash, mod, randomScalar, readScalar, ready, sodium } from "./group.js";
import * as keys from "./keys.js";
import { makeMessage, publicSigningKey } from "./messages.js";
import { TICKS, makeShuffle } from "./shuffle.js";
import { EVENTS, SERVER, Tally } from "./tally.js";
import { BASE58, compact, fields, items, meter, range, require, text, within } from "./wire.js";

export { ProofError } from "./wire.js";

export async function newSeed() {
  await ready;
  return range(22).map(() => BASE58[sodium.randombytes_uniform(BASE58.length)]).join("");
}

export class Trustee {
  #seed;
  #sk;
  #dk;

  static async open({ seed, number, memory }) {
    await ready;
    return new Trustee(seed, number, memory);
  }

  constructor(seed, number, memory) {
    this.#seed = text(seed, new RegExp(`^[${BASE58}]{22}$`), "seed");
    this.#sk = keys.signingKey(seed);
    this.#dk = keys.decryptionKey(seed);
    this.number = number;
    /** Holds no secret. Keep it after every call, and before sending a message. */
    this.memory = { dealt: {}, elections: [], shuffled: {}, boxes: {}, checked: [], ...memory };
  }

  // The key

  keyState(ceremony) {
    const { phase, waitingFor, fingerprint, threshold, size } = this.#mine(new Ceremony(ceremony));
    return { phase, waitingFor, fingerprint, threshold, size };
  }

  /** The message that is due, or null. */
  keyMessage(ceremony) {
    const key = this.#mine(new Ceremony(ceremony));
    if (!key.waitingFor.includes(this.number)) return null;
    const { phase } = key;
    const step = { join: this.#join, deal: this.#deal, check: this.#check }[phase];
    const head = { about: key.id, phase, trustee: this.number, previous: key.previous(phase) };
    return compact(makeMessage(this.#seed, head, ...step.call(this, key)));
  }

  #join(key) {
    const a = range(key.threshold).map(randomScalar);
    const open = {
      cert: keys.makeCert(this.#seed, key.size, key.threshold, this.number),
      signing_key: publicSigningKey(this.#seed),
      commitment: key.commitment(this.number, a.map((ak) => g.pow(ak))),
    };
    return [open, [keys.send(this.#sk, g.pow(this.#dk), { polynomial: a.map(String) })]];
  }

  #deal(key) {
    const { commitment } = key.messages.join.get(this.number).public;
    require(
      (this.memory.dealt[commitment] ??= key.fingerprint) === key.fingerprint,
      "The other trustees' commitments have changed since you dealt. Ask for a new key.",
    );
    const a = items(this.#unseal(key, "join", "polynomial")).map(readScalar);
    const A = a.map((ak) => g.pow(ak));
    const open = {
      coefexps: keys.sign(this.#sk, { coefexps: A }),
      signature: keys.signature(this.#sk, keys.certsMessage(key.published("join", "cert"), A)),
    };
    const f = (j) => mod(a.reduce((sum, ak, k) => sum + ak * BigInt(j) ** BigInt(k), 0n));
    const seal = (j) => keys.send(this.#sk, key.certs.get(j).ek, { secret: String(f(j)) });
    return [open, key.trustees.map(seal)];
  }

  #check(key) {
    let S = 0n;
    for (const i of key.trustees) {
      within(`What trustee ${i} dealt you`, () => {
        const sealed = items(key.messages.deal.get(i).sealed, key.size)[this.number - 1];
        const [written] = fields(keys.receive(this.#dk, key.certs.get(i).vk, sealed), "secret");
        const s = readScalar(written);
        require(
          g.pow(s).equals(keys.evaluate(key.coefexps.get(i), this.number)),
          "It does not fit their polynomial. Ask for a new key.",
        );
        S = mod(S + s);
      });
    }
    const signature = keys.signature(this.#sk, String(g.pow(S)));
    const sealed = keys.send(this.#sk, g.pow(this.#dk), { decryption_key: String(S) });
    return [{ public_key: { ...keys.makePublicKey(S), signature } }, [sealed]];
  }

  /** What this trustee left with the server for a later visit. */
  #unseal(key, phase, field) {
    const [sealed] = items(key.messages[phase].get(this.number).sealed, 1);
    return fields(keys.receive(this.#dk, g.pow(this.#sk), sealed), field)[0];
  }

  #mine(key) {
    const mine = publicSigningKey(this.#seed);
    require(
      key.trustees.includes(this.number) && (key.signingKeys.get(this.number) ?? mine) === mine,
      `This is not the secret with which trustee ${this.number} made this key.`,
    );
    return key;
  }

  // The boxes

  /** Names this key's elections. */
  pin(fingerprints) {
    const added = [...new Set(fingerprints)].filter((one) => !this.memory.elections.includes(one));
    require(
      added.length === 0 || this.memory.checked.length === 0,
      "An election was added to this key after you began to open its boxes.",
    );
    this.memory.elections.push(...added.sort());
  }

  /** What to show before the long work. No proof of a ballot, shuffle or decryption is checked. */
  look({ archive, record }) {
    const read = new Archive(archive);
    const tally = this.#onlyBox(new Tally(read, record, [read.events.at(-1)?.hash]));
    const { election: { name, fingerprint }, key, box, trackers } = tally;
    // A memory that began after the making of the key may have missed a decryption.
    const { dealt, shuffled, boxes } = this.memory;
    const fromTheStart = Object.values(dealt).includes(key.fingerprint);
    const remembered = boxes[fingerprint] === box || (fromTheStart && shuffled[fingerprint] === box);
    return { name, fingerprint, key: key.fingerprint, box, trackers, remembered };
  }

  shuffle({ archive, record, progress }) {
    const tally = this.#checkSoFar(archive, record, "shuffle", progress);
    this.memory.shuffled[tally.election.fingerprint] = tally.box;
    const tick = meter(progress, "shuffling", tally.ciphertexts.length * TICKS);
    return this.#tallyMessage(tally, makeShuffle(tally.election, tally.ciphertexts, tick));
  }

  decrypt({ archive, record, ceremony, progress }) {
    const tally = this.#checkSoFar(archive, record, "decrypt", progress);
    const key = new Ceremony(ceremony);
    require(
      compact(key.thresholdParameters()) === compact(tally.key.thresholdParameters()),
      "This is another election's key.",
    );
    const x = readScalar(this.#unseal(key, "check", "decryption_key"));
    require(g.pow(x).equals(tally.owners[SERVER + this.number]), "This is another election's key.");
    this.memory.boxes[tally.election.fingerprint] = tally.box;
    const tick = meter(progress, "decrypting", tally.ciphertexts.length);
    return this.#tallyMessage(tally, makeDecryption(tally.election, tally.ciphertexts, x, tick));
  }

  #checkSoFar(archive, record, phase, progress) {
    const { memory } = this;
    const tally = this.#onlyBox(new Tally(new Archive(archive), record, memory.checked, progress));
    const { fingerprint } = tally.election;
    require(memory.elections.includes(fingerprint), "This is not an election that you pinned.");
    require(
      phase !== "decrypt" || tally.phase !== "shuffle",
      "A shuffle is missing: the box is not ready to be decrypted.",
    );
    require(tally.phase === phase && tally.waitingFor.includes(this.number), "It is not your turn.");
    memory.checked.push(tally.archive.events.at(-1).hash);
    return tally;
  }

  #onlyBox(tally) {
    this.#mine(tally.key);
    require(
      (this.memory.boxes[tally.election.fingerprint] ?? tally.box) === tally.box,
      "This is a second box: you have decrypted another for this election. " +
        "The difference between the two could show how somebody voted.",
    );
    return tally;
  }

  #tallyMessage({ election, phase, previous, archive }, open) {
    const head = { about: election.fingerprint, phase, trustee: this.number, previous };
    const message = makeMessage(this.#seed, head, open);
    // A trustee need not check their own work when it comes back in the archive.
    const owned = { owner: SERVER + this.number, payload: message.statement.public };
    this.memory.checked.push(archive.nextEvent(EVENTS[phase], hexHash(compact(owned))).hash);
    return compact(message);
  }
}
