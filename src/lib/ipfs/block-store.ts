import type { CID } from 'multiformats/cid';
import { type Limits, pastLimit } from '../config/limits.ts';
import type { Cache } from '../storage/cache.ts';
import { MalformedError, UnavailableError } from '../support/errors.ts';
import { fingerprint } from '../support/hash.ts';
import type { NetworkActivity } from './activity.ts';
import type { CarFile } from './car-file.ts';
import { canVerify, IDENTITY, keyOf, matches } from './cid.ts';
import type { Attempt, NetworkOptions } from './fetching/options.ts';
import { RemotePool } from './fetching/pool.ts';
import type { Network } from './network.ts';
import { ProviderDiscovery } from './routing/providers.ts';
import { type Endpoint, SOURCE_KINDS } from './sources/index.ts';
import type { Remote } from './sources/source.ts';

export type GetBlock = (cid: CID) => Promise<Uint8Array>;

export interface Lookup extends Attempt {
  /** Leave the network alone. */
  localOnly?: boolean;
}

const MAX_IDENTITY_BYTES = 128;

/** Verified blocks: from the cache, then CAR files, then the network. */
export class BlockStore {
  readonly cars: CarFile[];
  /** Blocks that the cache lacked and a source supplied. */
  fetched = 0;
  readonly #cache: Cache;
  readonly #limits: Limits;
  readonly #pool: RemotePool;
  readonly #activity: NetworkActivity;

  private constructor(cache: Cache, limits: Limits, cars: CarFile[], pool: RemotePool, activity: NetworkActivity) {
    this.#activity = activity;
    this.#cache = cache;
    this.#limits = limits;
    this.cars = cars;
    this.#pool = pool;
  }

  static async open(
    endpoints: Endpoint[],
    cache: Cache,
    limits: Limits,
    network: Network,
    options: Omit<NetworkOptions, 'maxBlockBytes'>,
  ): Promise<BlockStore> {
    const cars: CarFile[] = [];
    const remotes: Remote[] = [];
    try {
      for (const { kind, address } of endpoints) {
        const source = SOURCE_KINDS[kind];
        if ('connect' in source) remotes.push(source.connect(address, network));
        else cars.push(await source.openFile(address));
      }
    } catch (error) {
      for (const car of cars) car.close();
      throw error;
    }
    const discovery = network.canDiscover ? new ProviderDiscovery(network) : undefined;
    const pool = new RemotePool(remotes, { ...options, maxBlockBytes: limits.blockBytes }, discovery);
    return new BlockStore(cache, limits, cars, pool, network.activity);
  }

  /** Names the network sources as a set, for remembering what they lacked. */
  get networkKey(): string | undefined {
    return this.#pool.names.length > 0 ? fingerprint(this.#pool.names) : undefined;
  }

  /** True if every source is on the network, and refused the last connection made to it. */
  get isNothingListening(): boolean {
    return this.cars.length === 0 && this.#pool.isNothingListening;
  }

  hasLocally(cid: CID): boolean {
    const key = keyOf(cid);
    return this.#cache.has(key) || this.cars.some((car) => car.has(key));
  }

  async get(cid: CID, lookup: Lookup = {}): Promise<Uint8Array> {
    if (cid.multihash.code === IDENTITY) {
      if (cid.multihash.size > MAX_IDENTITY_BYTES)
        throw new MalformedError(`an identity CID holds more than ${MAX_IDENTITY_BYTES} bytes`);
      return cid.multihash.digest;
    }
    if (!canVerify(cid))
      throw new MalformedError(`${cid} uses a hash that pinpress cannot check (0x${cid.multihash.code.toString(16)})`);
    const key = keyOf(cid);
    const cached = this.#cache.readUnchecked(key);
    if (cached && matches(cid, cached)) return this.#withinLimit(cached);
    if (cached) this.#cache.distrust(key);

    const reasons: string[] = [];
    let bytes = this.#fromCars(cid, key, reasons);
    if (!bytes && this.networkKey && !lookup.localOnly) {
      const answer = await this.#pool.fetch(cid, lookup);
      if (Array.isArray(answer)) reasons.push(...answer);
      else bytes = answer;
      if (bytes) this.#activity.fetchedBlock();
    }
    if (!bytes && this.networkKey && lookup.localOnly) reasons.push('the network was not asked');
    if (!bytes) throw new UnavailableError(cid.toString(), reasons.join('; ') || 'not in the cache');
    this.#cache.writeUnchecked(key, bytes);
    this.fetched++;
    return this.#withinLimit(bytes);
  }

  close(): void {
    for (const car of this.cars) car.close();
  }

  #withinLimit(bytes: Uint8Array): Uint8Array {
    if (bytes.length > this.#limits.blockBytes)
      throw new MalformedError(pastLimit('a block is too large', 'blockBytes', this.#limits));
    return bytes;
  }

  /** An oversized copy cannot be checked against its CID, so it counts as absent rather than as the author's fault. */
  #fromCars(cid: CID, key: string, reasons: string[]): Uint8Array | undefined {
    for (const car of this.cars) {
      let fault: string | undefined;
      for (const copy of car.copies(key, this.#limits.blockBytes)) {
        if (copy !== 'too large' && matches(cid, copy)) return copy;
        fault =
          copy === 'too large'
            ? pastLimit('its block is too large', 'blockBytes', this.#limits)
            : 'its bytes do not match the CID';
      }
      reasons.push(`${car.name}: ${fault ?? car.absence}`);
    }
    return undefined;
  }
}
