/** Numbers in [0, 1) that are the same on every run. */
export function seeded(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1_664_525) + 1_013_904_223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Gives a function that tells whether one more request is allowed now. */
export function tokenBucket(perSecond, burst = perSecond) {
  let tokens = burst;
  let filledAt = performance.now();
  return () => {
    const now = performance.now();
    tokens = Math.min(burst, tokens + ((now - filledAt) / 1000) * perSecond);
    filledAt = now;
    if (tokens < 1) return false;
    tokens--;
    return true;
  };
}

export function fixedWindow(allowed, windowMs = 1000) {
  let current = -1;
  let used = 0;
  return () => {
    const window = Math.floor(performance.now() / windowMs);
    if (window !== current) used = 0;
    current = window;
    return ++used <= allowed;
  };
}
