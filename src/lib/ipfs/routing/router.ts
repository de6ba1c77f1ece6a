import type { CID } from 'multiformats/cid';
import * as z from 'zod';
import { isPrivateHost } from '../../net/addresses.ts';
import { BadReplyError, hasStatus } from '../../net/errors.ts';
import { type Patience, request } from '../../net/http-client.ts';
import type { Peer } from '../p2p/peer-address.ts';
import { canonicalId, parsePeerId } from '../peer-id.ts';
import { PUBLIC_INDEX } from './public-defaults.ts';

/** A peer that has a block, with the ways in which it says that it serves blocks. */
export interface Provider extends Peer {
  protocols?: string[];
}

/** A router or a DHT. */
export interface ContentRouter {
  readonly address: string;
  findProviders(cid: CID, signal: AbortSignal): AsyncIterable<Provider>;
  findPeer(id: string, signal: AbortSignal): Promise<Peer | undefined>;
}

export const BITSWAP_TRANSPORT = 'transport-bitswap';
export const GATEWAY_TRANSPORT = 'transport-ipfs-gateway-http';

const MAX_REPLY_BYTES = 2 ** 20;
/** Records that come from the DHT name no protocol, and are left out unless `unknown` is asked for. */
const FILTER = `filter-protocols=unknown,${BITSWAP_TRANSPORT},${GATEWAY_TRANSPORT}`;

const texts = z.array(z.string()).catch([]);
const recordSchema = z.object({
  ID: z.string().refine((id) => parsePeerId(id) !== undefined),
  Addrs: texts,
  Protocols: texts,
  /** As the older `bitswap` schema has it. */
  Protocol: z.string().optional().catch(undefined),
});
const listSchema = z.object({ Providers: z.array(z.unknown()).nullish(), Peers: z.array(z.unknown()).nullish() });

function recordsIn(text: string, isNdjson: boolean): unknown[] {
  try {
    if (isNdjson) return text.split('\n').flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
    const { Providers, Peers } = listSchema.parse(JSON.parse(text));
    return Providers ?? Peers ?? [];
  } catch {
    throw new BadReplyError("the reply is not a router's");
  }
}

/** A delegated router: the HTTP API at `/routing/v1`, which asks the network on our behalf. */
export class Router {
  readonly address: string;
  readonly #base: string;
  readonly #patience: Patience;
  #isPrivate: Promise<boolean> | undefined;

  /** Only a router that the user named, at a private address, may give private addresses. */
  constructor(address: string, patience: Patience, { isNamed }: { isNamed: boolean }) {
    this.#patience = patience;
    this.address = address;
    this.#base = `${address.replace(/\/routing\/v1$/, '')}/routing/v1`;
    if (!isNamed) this.#isPrivate = Promise.resolve(false);
  }

  get keepsRecords(): boolean {
    return this.address !== PUBLIC_INDEX;
  }

  recordUrl(name: string): string {
    return `${this.#base}/ipns/${canonicalId(name)}`;
  }

  async *findProviders(cid: CID, signal: AbortSignal): AsyncGenerator<Provider> {
    yield* await this.#list(`providers/${cid.toV1()}`, signal);
  }

  async findPeer(id: string, signal: AbortSignal): Promise<Peer | undefined> {
    const found = await this.#list(`peers/${canonicalId(id)}`, signal);
    return found.find((peer) => canonicalId(peer.id) === canonicalId(id) && peer.addresses.length > 0);
  }

  async #list(route: string, signal: AbortSignal): Promise<Provider[]> {
    const options = { ...this.#patience, headers: { accept: 'application/json' }, maxBytes: MAX_REPLY_BYTES, signal };
    const reply = await request(`${this.#base}/${route}?${FILTER}`, options).catch((error) => {
      if (!hasStatus(error, 404)) throw error;
    });
    if (!reply) return [];

    this.#isPrivate ??= isPrivateHost(new URL(this.address).hostname);
    const mayBePrivate = await this.#isPrivate;
    const isNdjson = Boolean(reply.headers.get('content-type')?.includes('ndjson'));
    return recordsIn(reply.body.toString(), isNdjson)
      .flatMap((record) => recordSchema.safeParse(record).data ?? [])
      .map(({ ID, Addrs, Protocols, Protocol }) => ({
        id: ID,
        addresses: Addrs,
        protocols: Protocol ? [Protocol] : Protocols,
        mayBePrivate,
      }));
  }
}
