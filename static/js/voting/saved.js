// Browsers may refuse storage at any time.
export function attempt(act) {
  try {
    return act();
  } catch {
    return undefined;
  }
}

// A ranking that the voter asked this browser to keep.
export function saved(step) {
  const key = step.dataset.savedAs;
  return {
    // null if there is none, and undefined if there can be none.
    read: () => attempt(() => localStorage.getItem(key)),
    write: (ranking) => attempt(() => (localStorage.setItem(key, ranking), true)),
    clear: () => attempt(() => localStorage.removeItem(key)),
  };
}
