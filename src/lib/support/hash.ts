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
