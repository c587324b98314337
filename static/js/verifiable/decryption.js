// Partial decryptions. `tick` is called once for each ballot.

import { g, prove, proves, readPoint } from "./group.js";
import { fields, items, require } from "./wire.js";

export function makeDecryption(election, e, x, tick) {
  const prefix = `decrypt|${election.fingerprint}|${g.pow(x)}`;
  const [factors, proofs] = [[], []];
  for (const { alpha } of e) {
    factors.push(alpha.pow(x));
    proofs.push(prove(x, prefix, [g, alpha]));
    tick();
  }
  return { decryption_factors: [factors], decryption_proofs: [proofs] };
}

export function checkDecryption(election, e, X, decryption, tick) {
  const [factors, proofs] = fields(decryption, "decryption_factors", "decryption_proofs").map(
    (one) => items(items(one, 1)[0], e.length),
  );
  const prefix = `decrypt|${election.fingerprint}|${X}`;
  e.forEach(({ alpha }, i) => {
    const holds = proves(proofs[i], prefix, [X, readPoint(factors[i])], [g, alpha]);
    require(holds, "Its proof does not hold.");
    tick();
  });
}
