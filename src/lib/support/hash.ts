import { hash } from 'node:crypto';

export function sha256(data: string | Uint8Array): Buffer {
  return hash('sha256', data, 'buffer');
}

/** A short key over a value, for telling whether it has changed. Safe in file names. */
export function fingerprint(value: unknown): string {
  return hash('sha256', typeof value === 'string' || value instanceof Uint8Array ? value : JSON.stringify(value)).slice(
    0,
    24,
  );
}

/** Spreads keys over `count` buckets by FNV-1a, which is far quicker than a fingerprint. */
export function bucketOf(key: string, count: number): number {
  let state = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) state = Math.imul(state ^ key.charCodeAt(at), 0x01000193);
  return (state >>> 8) % count;
}
