// A ranking's encoding, the election, and making and checking a ballot. The voting page's entry.

import {
  GROUP, MOST_INTS, base64Hash, g, hexHash, ofInts, prove, proves, q, randomScalar,
  readCiphertext, readPoint, ready,
} from "./group.js";
import { BASE58, compact, fields, items, parse, range, require, text } from "./wire.js";

export { ProofError } from "./wire.js";

export const ENCODING = 1;
const MAX_BALLOT_BYTES = 2_000;

/** How many choices always fit. */
export function mostChoices(candidates) {
  let rankings = 1n;
  let largest = 0n;
  for (let choices = 0; choices < candidates; choices++) {
    rankings *= BigInt(candidates - choices);
    largest += rankings;
    if (largest >= 256n ** BigInt(MOST_INTS)) return choices;
  }
  return candidates;
}

function encode(ranking, candidates) {
  const most = mostChoices(candidates);
  require(ranking.length <= most, `A ballot takes at most ${most} choices.`);
  const unchosen = range(candidates);
  let v = 0n;
  let unit = 1n;
  for (const choice of ranking) {
    const d = unchosen.indexOf(choice);
    require(d >= 0, "A ranking names somebody twice, or who is no candidate.");
    v += BigInt(d + 1) * unit;
    unit *= BigInt(unchosen.length);
    unchosen.splice(d, 1);
  }
  return v;
}

export function readElection(written) {
  const [version, description, name, group, y, questions, uuid] = fields(
    parse(written), "version", "description", "name", "group", "public_key", "questions", "uuid",
  );
  require(version === 1 && group === GROUP, "It is not of version 1 over Ed25519.");
  const [kind, question] = fields(items(questions, 1)[0], "type", "value");
  require(kind === "NonHomomorphic", "Its question is of another kind.");
  items(fields(question, "answers", "question")[0], MOST_INTS);
  return {
    fingerprint: base64Hash(written),
    description: text(description),
    name: text(name),
    y: readPoint(y),
    uuid: text(uuid, new RegExp(`^[${BASE58}]{14,100}$`), "uuid"),
  };
}

function secret(uuid, credential) {
  const halves = [0, 1].map((i) => hexHash(`derive_credential|${uuid}|${i}|${credential}`));
  return BigInt(`0x${halves.join("")}`) % q;
}

const raweg = (election, S, { alpha, beta }) =>
  `raweg|${election.fingerprint}|${S}|${election.y},${alpha},${beta}`;

const unsigned = (election, S, answer) => ({
  election_uuid: election.uuid,
  election_hash: election.fingerprint,
  credential: S,
  answers: [answer],
});

/** `ranking` has indices from 0 among all the `candidates`, the withdrawn too. */
export async function makeBallot({ election: written, credential, ranking, candidates }) {
  await ready;
  const election = readElection(written);
  const s = secret(election.uuid, credential);
  const S = g.pow(s);
  const r = randomScalar();
  const xi = ofInts(encode(ranking, candidates));
  const choices = { alpha: g.pow(r), beta: election.y.pow(r).times(xi) };
  const body = unsigned(election, S, { choices, proof: prove(r, raweg(election, S, choices)) });
  const hash = base64Hash(compact(body));
  const ballot = compact({ ...body, signature: { hash, proof: prove(s, `sig|${hash}`) } });
  return { ballot, tracker: base64Hash(ballot), fingerprint: election.fingerprint };
}

export function checkBallot(election, written) {
  require(written.length <= MAX_BALLOT_BYTES, "It is too large.");
  const [uuid, fingerprint, credential, answers, signature] = fields(
    parse(written), "election_uuid", "election_hash", "credential", "answers", "signature",
  );
  require(
    uuid === election.uuid && fingerprint === election.fingerprint,
    "It was made for another election.",
  );
  const S = readPoint(credential);
  const [answer] = items(answers, 1);
  const [ciphertext, proof] = fields(answer, "choices", "proof");
  const choices = readCiphertext(ciphertext);
  require(
    proves(proof, raweg(election, S, choices), [choices.alpha]),
    "The proof of its ciphertext does not hold, so it was changed or forged.",
  );
  const [stated, signed] = fields(signature, "hash", "proof");
  const hash = base64Hash(compact(unsigned(election, S, answer)));
  require(stated === hash && proves(signed, `sig|${hash}`, [S]), "Its signature does not hold.");
}
