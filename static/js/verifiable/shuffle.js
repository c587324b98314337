// A verifiable shuffle. The specification's products are gathered in one pass over the ballots,
// so that progress can be shown: `tick` is called TICKS times for each ballot.

import {
  ONE, g, getGenerator, hashToScalar, hexHash, mod, product, randomScalar, readCiphertext,
  readPoint, readScalar, sodium,
} from "./group.js";
import { fields, items, range, require } from "./wire.js";

export const TICKS = 2;

export function genPermutation(N) {
  const unused = range(N);
  return range(N).map((i) => {
    const k = i + sodium.randombytes_uniform(N - i);
    const j = unused[k];
    unused[k] = unused[i];
    return j;
  });
}

export function makeShuffle({ y: pk, fingerprint: phi }, e, tick) {
  const N = e.length;
  const psi = genPermutation(N);
  const [rNew, r, rHat, wHat, wNew] = range(5).map(() => range(N).map(randomScalar));
  const [w1, w2, w3, w4] = range(4).map(randomScalar);

  // GenShuffle and GenPermutationCommitment
  const cs = new Array(N);
  const eNew = psi.map((j, i) => {
    cs[j] = g.pow(r[j]).times(getGenerator(i));
    tick();
    return { alpha: e[j].alpha.times(g.pow(rNew[j])), beta: e[j].beta.times(pk.pow(rNew[j])) };
  });
  const [h, ...hs] = getGenerators(N);
  const strC = ciphertexts(e) + ciphertexts(eNew) + points(cs);
  const u = getChallenges(N, `shuffle-challenges|${phi}|${strC}`);
  const uNew = psi.map((j) => u[j]);

  // GenCommitmentChain, and the commitments t
  const chain = [h];
  const tHat = [];
  let [t3, t41, t42] = [g.pow(w3), pk.pow(-w4), g.pow(-w4)];
  for (let i = 0; i < N; i++) {
    chain.push(g.pow(rHat[i]).times(chain[i].pow(uNew[i])));
    tHat.push(g.pow(wHat[i]).times(chain[i].pow(wNew[i])));
    t3 = t3.times(hs[i].pow(wNew[i]));
    t41 = t41.times(eNew[i].beta.pow(wNew[i]));
    t42 = t42.times(eNew[i].alpha.pow(wNew[i]));
    tick();
  }
  const [t1, t2, cHat] = [g.pow(w1), g.pow(w2), chain.slice(1)];
  const c = getChallenge(phi, [t1, t2, t3, t41, t42, ...tHat], strC, cHat, pk);

  const v = new Array(N).fill(1n);
  for (let i = N - 2; i >= 0; i--) v[i] = mod(uNew[i + 1] * v[i + 1]);
  const sum = (term) => range(N).reduce((all, i) => all + term(i), 0n);
  const response = (w, secret) => String(mod(w + c * secret));
  const s = [
    response(w1, sum((i) => r[i])),
    response(w2, sum((i) => rHat[i] * v[i])),
    response(w3, sum((i) => r[i] * u[i])),
    response(w4, sum((i) => rNew[i] * u[i])),
    range(N).map((i) => response(wHat[i], rHat[i])),
    range(N).map((i) => response(wNew[i], uNew[i])),
  ];
  return { ciphertexts: [eNew], proofs: [[[t1, t2, t3, [t41, t42], tHat], s, cs, cHat]] };
}

/** The shuffled ciphertexts. */
export function checkShuffle({ y: pk, fingerprint: phi }, e, shuffle, tick) {
  const N = e.length;
  const { eNew, t, s, sHat, sNew, cs, cHat } = readShuffle(shuffle, N, tick);
  const [h, ...hs] = getGenerators(N);
  const strC = ciphertexts(e) + ciphertexts(eNew) + points(cs);
  const u = getChallenges(N, `shuffle-challenges|${phi}|${strC}`);
  const c = getChallenge(phi, t, strC, cHat, pk);

  const chain = [h, ...cHat];
  const tHat = [];
  let [cTilde, alpha, beta] = [ONE, ONE, ONE];
  let [t3, t41, t42] = [g.pow(s[2]), pk.pow(-s[3]), g.pow(-s[3])];
  for (let i = 0; i < N; i++) {
    cTilde = cTilde.times(cs[i].pow(u[i]));
    alpha = alpha.times(e[i].alpha.pow(u[i]));
    beta = beta.times(e[i].beta.pow(u[i]));
    t3 = t3.times(hs[i].pow(sNew[i]));
    t41 = t41.times(eNew[i].beta.pow(sNew[i]));
    t42 = t42.times(eNew[i].alpha.pow(sNew[i]));
    tHat.push(chain[i + 1].pow(-c).times(g.pow(sHat[i])).times(chain[i].pow(sNew[i])));
    tick();
  }
  const cBar = product(cs).over(product(hs));
  const cLast = chain[N].over(h.pow(u.reduce((all, one) => mod(all * one), 1n)));
  const expected = [
    cBar.pow(-c).times(g.pow(s[0])),
    cLast.pow(-c).times(g.pow(s[1])),
    cTilde.pow(-c).times(t3),
    beta.pow(-c).times(t41),
    alpha.pow(-c).times(t42),
    ...tHat,
  ];
  require(
    expected.every((point, i) => point.equals(t[i])),
    "Its proof does not hold, so a ballot may have been changed or swapped.",
  );
  return eNew;
}

function readShuffle(shuffle, N, tick) {
  const [written, proof] = fields(shuffle, "ciphertexts", "proofs").map((one) => items(one, 1)[0]);
  require(
    items(written).length === N,
    `It has ${written.length} ciphertexts for ${N} ballots, so one was dropped or added.`,
  );
  const [t, s, cs, cHat] = items(proof, 4);
  const [t1, t2, t3, t4, tHat] = items(t, 5);
  const [s1, s2, s3, s4, sHat, sNew] = items(s, 6);
  for (const list of [tHat, sHat, sNew, cs, cHat]) items(list, N);
  const read = {
    t: [t1, t2, t3, ...items(t4, 2)].map(readPoint),
    s: [s1, s2, s3, s4].map(readScalar),
    sHat: sHat.map(readScalar),
    sNew: sNew.map(readScalar),
    eNew: [],
    cs: [],
    cHat: [],
  };
  for (let i = 0; i < N; i++) {
    read.eNew.push(readCiphertext(written[i]));
    read.t.push(readPoint(tHat[i]));
    read.cs.push(readPoint(cs[i]));
    read.cHat.push(readPoint(cHat[i]));
    tick();
  }
  return read;
}

/** The secondary generator, and then N others. */
function getGenerators(N) {
  const all = range(N + 1, -1).map(getGenerator);
  require(new Set([ONE, g, ...all].map(String)).size === N + 3, "The generators are not distinct.");
  return all;
}

function getChallenges(N, S) {
  const H = hexHash(S);
  return range(N).map((i) => hashToScalar(H + hexHash(String(i))));
}

const getChallenge = (phi, t, strC, cHat, pk) =>
  hashToScalar(`shuffle-challenge|${phi}|${points(t)}${strC}${points(cHat)}${pk}`);

const points = (list) => list.map((point) => `${point},`).join("");
const ciphertexts = (e) => points(e.flatMap(({ alpha, beta }) => [alpha, beta]));
