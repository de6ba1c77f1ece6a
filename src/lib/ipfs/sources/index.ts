import { usageError } from '../../support/errors.ts';
import { car } from './car.ts';
import { gateway } from './gateway.ts';
import { kubo } from './kubo.ts';
import { peer } from './peer.ts';

/** Every kind of block source. The first that accepts a `--from` value has it, so `car` stays last. */
export const SOURCE_KINDS = {
  peer,
  kubo,
  gateway,
  car,
};

/** A block source that has been named, and not yet opened. */
export interface Endpoint {
  kind: keyof typeof SOURCE_KINDS;
  /** A file path, a peer's multiaddr, a gateway's base URL, or Kubo's URL up to `/api/v0`. */
  address: string;
}

/** Reads one `--from` value. */
export function parseEndpoint(text: string): Endpoint {
  for (const kind of Object.keys(SOURCE_KINDS) as Endpoint['kind'][]) {
    const address = SOURCE_KINDS[kind].parse(text);
    if (address !== undefined) return { kind, address };
  }
  throw usageError('bad-usage', `--from ${text} is no source of blocks.`);
}
