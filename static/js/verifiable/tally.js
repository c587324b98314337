// Checks an archive and our record of it, as verifier.py and tally.py do together. A trustee has
// nothing to do once there is a result, so that alone is not checked here.

import { ENCODING, checkBallot, readElection } from "./ballot.js";
import { Ceremony } from "./ceremony.js";
import { checkDecryption } from "./decryption.js";
import { base64Hash, hexHash, knownCiphertext, product, readPoint } from "./group.js";
import { checkPublicKey } from "./keys.js";
import { checkMessage, readMessage } from "./messages.js";
import { TICKS, checkShuffle } from "./shuffle.js";
import {
  MAX_CREDENTIALS, compact, fields, forReadingAloud, items, meter, number, parse, require, text,
  within,
} from "./wire.js";

export const SERVER = 1; // In the archive the server is the first owner, and trustee n is n + 1.
export const EVENTS = { shuffle: "Shuffle", decrypt: "PartialDecryption" };

const MAY_FOLLOW = {
  Setup: ["Ballot", "EndBallots"],
  Ballot: ["Ballot", "EndBallots"],
  EndBallots: ["EncryptedTally"],
  EncryptedTally: ["Shuffle", "EndShuffles"],
  Shuffle: ["Shuffle", "EndShuffles"],
  EndShuffles: ["PartialDecryption"],
  PartialDecryption: ["PartialDecryption", "Result"],
  Result: [],
};

function byAlpha({ alpha: { raw: one } }, { alpha: { raw: other } }) {
  const at = one.findIndex((byte, i) => byte !== other[i]);
  return at < 0 ? 0 : one[at] - other[at];
}

export class Tally {
  trackers = [];
  ciphertexts = []; // as last shuffled
  #cast = []; // each ballot's credential and ciphertext, as written
  #alphas = new Set();
  #shufflers = [];
  #decrypters = [];
  #box = "";

  /** Checks everything so far, but for the proofs up to an event whose hash is in `checked`. */
  constructor(archive, record, checked, progress) {
    const { events } = archive;
    this.archive = archive;
    this.key = new Ceremony(record?.key);
    require(events[0]?.kind === "Setup", "The archive does not start with a set-up.");
    const known = events.findLastIndex(({ hash }) => checked.includes(hash));
    this.#setUp(text(record.terms), known >= 0);

    const count = (kind, some) => some.filter((event) => event.kind === kind).length;
    const [N, fresh] = [count("Ballot", events), events.slice(known + 1)];
    const ticks = {
      Ballot: meter(progress, "ballots", count("Ballot", fresh)),
      Shuffle: meter(progress, "shuffles", count("Shuffle", fresh) * N * TICKS),
      PartialDecryption: meter(progress, "decryptions", count("PartialDecryption", fresh) * N),
    };
    for (let height = 1; height < events.length; height++) {
      const [{ kind: before }, event] = [events[height - 1], events[height]];
      const inOrder = MAY_FOLLOW[before].includes(event.kind);
      require(inOrder, `The archive has the event ${event.kind} after ${before}.`);
      this.#follow(event, height <= known, ticks[event.kind]);
    }
    this.#checkBox(record.left_out);
    this.#checkSignatures([...items(record.signatures)]);
  }

  get box() {
    return forReadingAloud(this.#box);
  }

  get shuffledBy() {
    return this.#shufflers.map((owner) => owner - SERVER);
  }

  get decryptedBy() {
    return this.#decrypters.filter((owner) => owner !== SERVER).map((owner) => owner - SERVER);
  }

  get phase() {
    const { kind } = this.archive.events.at(-1);
    if (kind === "EncryptedTally" || kind === "Shuffle") return "shuffle";
    if (kind === "Result") return "done";
    return this.decryptedBy.length < this.key.threshold ? "decrypt" : "finish";
  }

  get waitingFor() {
    const acted = { shuffle: this.shuffledBy, decrypt: this.decryptedBy }[this.phase];
    return acted ? this.key.trustees.filter((trustee) => !acted.includes(trustee)) : [];
  }

  /** What the next message is signed over. */
  get previous() {
    return this.archive.events.findLast(({ kind }) => kind !== EVENTS.decrypt).hash;
  }

  #setUp(writtenTerms, known) {
    const { archive, key } = this;
    const [election, trustees, credentials] = within("The set-up", () =>
      fields(archive.value(archive.events[0].payload), "election", "trustees", "credentials"),
    );
    this.election = within("The set-up", () => readElection(archive.text(election)));
    require(
      this.election.description === `listbuilder terms ${hexHash(writtenTerms)}`,
      "The candidates, rules or signing keys are not those of the election's description.",
    );
    const terms = JSON.parse(writtenTerms);
    require(terms.encoding === ENCODING, "The terms: They need a newer release of listbuilder.");
    require(
      terms.credentials_sha256 === credentials,
      "The list of credentials is not the one with which voting opened.",
    );
    const [server, ...others] = items(archive.value(trustees));
    require(
      terms.trustees_sha256 === trustees &&
        items(server, 2)[0] === "Single" &&
        compact(others) === compact([["Pedersen", key.thresholdParameters()]]) &&
        compact(terms.signing_keys) === compact(key.published("join", "signing_key")),
      "The election's key is not the one that the trustees made and signed.",
    );
    within("The set-up", () => {
      const serverKey = checkPublicKey(...fields(server[1], "pok", "public_key"));
      this.owners = [undefined, serverKey, ...key.trustees.map((j) => key.verificationKeys.get(j))];
      const y = product([serverKey, ...[...key.coefexps.values()].map((A) => A[0])]);
      require(y.equals(this.election.y), "The election's key is not that of its trustees.");

      const listed = items(archive.value(credentials));
      number(listed.length, 1, MAX_CREDENTIALS, "number of credentials");
      if (!known) listed.forEach(readPoint);
      this.credentials = new Set(listed);
      require(this.credentials.size === listed.length, "A credential stands twice.");
    });
  }

  #follow(event, known, tick) {
    const { archive, election } = this;
    if (event.kind === "Ballot") {
      within(`Ballot ${this.#cast.length + 1}`, () => {
        const written = archive.text(event.payload);
        if (!known) {
          checkBallot(election, written);
          tick();
        }
        this.#takeBallot(written);
      });
    } else if (event.kind === "EncryptedTally") {
      within("The encrypted tally", () => this.#encryptedTally(archive.value(event.payload)));
    } else if (event.kind === "Shuffle") {
      within(`Shuffle ${this.#shufflers.length + 1}`, () => {
        const [, shuffle] = this.#takeOwned(event, this.#shufflers);
        this.ciphertexts = known
          ? shuffle.ciphertexts[0].map(knownCiphertext)
          : checkShuffle(election, this.ciphertexts, shuffle, tick);
      });
    } else if (event.kind === "PartialDecryption") {
      within(`Decryption ${this.#decrypters.length + 1}`, () => {
        const [X, decryption] = this.#takeOwned(event, this.#decrypters);
        if (!known) checkDecryption(election, this.ciphertexts, X, decryption, tick);
      });
    } else if (event.kind !== "Result") {
      require(event.payload === undefined, `The event ${event.kind} has a payload.`);
    }
  }

  #takeBallot(written) {
    const { credential, answers: [{ choices }] } = parse(written);
    require(this.credentials.has(credential), "Its credential is not on the list.");
    require(!this.#alphas.has(choices.alpha), "It is a copy of an earlier ballot.");
    this.#alphas.add(choices.alpha);
    this.#cast.push([credential, choices]);
    this.trackers.push(base64Hash(written));
  }

  #encryptedTally(sized) {
    const [tallied, weight, box] = fields(sized, "num_tallied", "total_weight", "encrypted_tally");
    const e = [...new Map(this.#cast).values()].map(knownCiphertext).sort(byAlpha);
    require(
      this.archive.text(box) === compact([e]) && tallied === e.length && weight === e.length,
      "It does not follow from the ballots: one was dropped, added or changed.",
    );
    this.#box = box;
    this.ciphertexts = e;
  }

  /** The owner's key, and what they made. */
  #takeOwned(event, before) {
    const [owner, payload] = this.archive.owned(event);
    number(owner, 1, SERVER + this.key.size, "owner");
    require(!before.includes(owner), "Its owner has made one already.");
    before.push(owner);
    return [this.owners[owner], this.archive.value(payload)];
  }

  #checkBox(leftOut) {
    const [cast, { trackers }] = [this.#cast, this];
    require(this.#box, "The archive has no encrypted tally.");
    require(new Map(cast).size === cast.length, "The box holds two ballots of one credential.");
    require(
      trackers.every((tracker, i) => i === 0 || trackers[i - 1] < tracker),
      "The box is not in the order of its trackers.",
    );
    const out = new Set(items(leftOut));
    require(!trackers.some((one) => out.has(one)), "A ballot is both in the box and left out.");
  }

  #checkSignatures(signatures) {
    const { threshold } = this.key;
    const made = { Shuffle: 0, PartialDecryption: 0 };
    let previous;
    for (const event of this.archive.events) {
      if (event.kind === "EndShuffles") {
        require(
          made.Shuffle >= threshold,
          `A shuffle is missing: ${threshold} different trustees must shuffle, and ${made.Shuffle} did.`,
        );
      }
      if (event.kind in made) {
        made[event.kind] += 1;
        const subject = `${event.kind === "Shuffle" ? "Shuffle" : "Decryption"} ${made[event.kind]}`;
        const [owner, payload] = this.archive.owned(event);
        if (event.kind === "Shuffle" || owner !== SERVER) {
          within(subject, () => this.#checkSigned(signatures.shift(), event, owner, payload, previous));
        }
      }
      if (event.kind !== EVENTS.decrypt) previous = event.hash;
    }
    require(signatures.length === 0, "A trustee signed something that the archive lacks.");
  }

  #checkSigned(signature, event, owner, payload, previous) {
    require(signature !== undefined, "It is not signed by its trustee.");
    const message = readMessage(signature);
    const { phase, trustee, public: signed } = message.statement;
    require(
      EVENTS[phase] === event.kind && SERVER + trustee === owner && signed === payload,
      "It is not signed by its trustee.",
    );
    checkMessage(message, this.key.signingKeys.get(trustee), this.election.fingerprint, previous);
  }
}
