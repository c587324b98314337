// The protocol's JSON, and how anything is refused. Each module here mirrors the one of the same
// name in counting/proofs/, which has the explanations. Change the two together.

export const MAX_CREDENTIALS = 25_000;
const MAX_MESSAGE_BYTES = 20 * 1024 * 1024;
export const BASE58 = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";

export class ProofError extends Error {
  name = "ProofError";
}

/** Runs `action`, and says what a refusal of it is about. */
export function within(subject, action) {
  try {
    return action();
  } catch (error) {
    throw error instanceof ProofError ? new ProofError(`${subject}: ${error.message}`) : error;
  }
}

export function require(condition, cause) {
  if (!condition) throw new ProofError(cause);
}

export const compact = (value) => JSON.stringify(value);

export function parse(written) {
  require(written.length <= MAX_MESSAGE_BYTES, "It is too large.");
  try {
    const value = JSON.parse(written);
    if (compact(value) === written) return value;
  } catch {
    // It is refused below.
  }
  throw new ProofError("It is not compact JSON.");
}

/** The values of an object that has exactly these fields, in this order. */
export function fields(value, ...names) {
  if (compact(Object.keys(value ?? {})) !== compact(names)) {
    throw new ProofError(`An object with the fields ${names.join(", ")} was expected.`);
  }
  return Object.values(value);
}

export function items(value, length = value?.length) {
  require(Array.isArray(value), "A list was expected.");
  require(value.length === length, `A list has ${value.length} items instead of ${length}.`);
  return value;
}

export function text(value, pattern = /^/, what = "text") {
  require(typeof value === "string" && pattern.test(value), `A ${what} is malformed.`);
  return value;
}

export const hex32 = (value, what = "hash") => text(value, /^[0-9a-f]{64}$/, what);

export function number(value, least, most, what) {
  const fits = Number.isInteger(value) && least <= value && value <= most;
  require(fits, `The ${what} must be from ${least} to ${most}.`);
  return value;
}

export const forReadingAloud = (digest) => digest.slice(0, 32).match(/.{4}/g).join(" ");

export const range = (length, first = 0) => Array.from({ length }, (_, i) => first + i);

/** A function to call `total` times, which reports now and then to `progress`. */
export function meter(progress, stage, total) {
  let done = 0;
  return () => {
    done += 1;
    if (done === 1 || done % 50 === 0 || done === total) progress?.(stage, done, total);
  };
}
