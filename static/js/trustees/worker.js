// The trustee's long calculations, away from the page. Each call brings all that it needs.

import { Trustee, newSeed } from "../verifiable/trustee.js";

const progress = (stage, done, total) => postMessage({ progress: { stage, done, total } });

const CALLS = {
  keyState: (trustee, { ceremony }) => trustee.keyState(ceremony),
  keyMessage: (trustee, { ceremony }) => trustee.keyMessage(ceremony),
  look: (trustee, box) => trustee.look(box),
  work(trustee, { phase, elections, ...box }) {
    trustee.pin(elections);
    return trustee[phase === "shuffle" ? "shuffle" : "decrypt"]({ ...box, progress });
  },
};

onmessage = async ({ data: { call, who, given } }) => {
  try {
    if (call === "newSeed") return postMessage({ value: await newSeed() });
    const trustee = await Trustee.open(who);
    postMessage({ value: CALLS[call](trustee, given), memory: trustee.memory });
  } catch (error) {
    postMessage({ refusal: error.message });
  }
};
postMessage({ ready: true });
