/** What `work` gives, or nothing if it throws. For parsers and probes, whose failure needs no explaining. */
export function orNothing<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
