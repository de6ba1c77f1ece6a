import { setTimeout as sleep } from 'node:timers/promises';
import { generateKeyPair } from '@libp2p/crypto/keys';
import type { PrivateKey } from '@libp2p/interface';
import { createIPNSRecord, marshalIPNSRecord } from 'ipns';
import * as z from 'zod';
import { type IpnsAnswer, type RecordSources, type RecordStore, recordStoresOf } from '../../../names/ipns.ts';
import { bestAnswer } from '../../../names/records.ts';
import { StateFile } from '../../../storage/state.ts';
import { lazily, withDeadline } from '../../../support/concurrency.ts';
import type { Warn } from '../../../support/diagnostics.ts';
import { messageOf, pinpressError } from '../../../support/errors.ts';
import { LIFETIME_HOURS, type NameState, TTL_MINUTES } from './key-holder.ts';
import { idOf, KeyStore } from './key-store.ts';

export interface OwnKeyContext extends RecordSources {
  stateDir: string;
  warn: Warn;
}

/** What one store made of a record. */
interface Receipt {
  address: string;
  /** The best record that it gives afterwards. */
  found?: IpnsAnswer | undefined;
  fault?: string | undefined;
}

const sequenceSchema = z.object({ sequence: z.string().regex(/^\d+$/).optional() });

/** A store walks the DHT to put or get a record, which is many requests. */
const TIMEOUTS_FOR_A_WALK = 4;
/** A router may serve the record before for a moment. */
const READ_BACK_WAITS_MS = [0, 500, 2000];

const sequenceOf = (answer: IpnsAnswer | undefined): bigint => BigInt(answer?.sequence ?? -1);
const bestOf = (answers: IpnsAnswer[]): IpnsAnswer | undefined =>
  answers.length > 0 ? bestAnswer(answers, undefined, false) : undefined;

/** A key that pinpress keeps. It signs the records itself, and sends them to routers and the DHT. */
export class OwnKey {
  readonly #name: string;
  readonly #context: OwnKeyContext;
  readonly #store: KeyStore;

  constructor(name: string, context: OwnKeyContext) {
    this.#name = name;
    this.#context = context;
    this.#store = new KeyStore(context.stateDir);
  }

  async current(): Promise<NameState> {
    const key = await this.#store.find(this.#name);
    return { id: key && idOf(key), value: (await this.#newest())?.value };
  }

  async publish(value: string): Promise<string> {
    const existing = await this.#store.find(this.#name);
    const newest = await this.#newest();
    const key = existing ?? (await this.#makeKey());
    await this.#store.noteUse(this.#name, key);
    const id = idOf(key);
    const stores = await this.#storesOf(id);

    // With no trace of an older key's last record, the time is sure to be above any count that it reached.
    const first = existing ? BigInt(Math.floor(Date.now() / 1000)) : 0n;
    let sequence = await this.#nextSequence(id, newest, first);
    let receipts = await this.#send(stores, key, value, sequence);
    const rival = bestOf(receipts.flatMap(({ found }) => (found && found.value !== value ? found : [])));
    if (sequenceOf(rival) >= sequence) {
      sequence = await this.#nextSequence(id, rival, first);
      receipts = await this.#send(stores, key, value, sequence);
    }
    this.#judge(receipts, value);
    return id;
  }

  /** The best record that the network has, asked for once. */
  readonly #newest: () => Promise<IpnsAnswer | undefined> = lazily(async () => {
    const key = await this.#store.find(this.#name);
    const stores = key ? await this.#storesOf(idOf(key)) : [];
    return bestOf((await Promise.all(stores.map((store) => this.#read(store)))).flatMap((answer) => answer ?? []));
  });

  async #storesOf(id: string): Promise<RecordStore[]> {
    const timeoutMs = this.#context.timeoutMs * TIMEOUTS_FOR_A_WALK;
    return (await recordStoresOf(id, { ...this.#context, timeoutMs })).filter(({ put }) => put);
  }

  async #makeKey(): Promise<PrivateKey> {
    const key = await generateKeyPair('Ed25519');
    if (!this.#store.add(this.#name, key)) throw new Error('another run has just made this key');
    const file = this.#store.fileOf(this.#name);
    const message = `A new key was made in ${file}. Back it up with "pinpress key export ${this.#name}": without it the name can never be moved again.`;
    this.#context.warn({ code: 'new-key', file, message });
    return key;
  }

  /** Saved before it is used, so that no two records of ours share a sequence, wherever a run is killed. */
  async #nextSequence(id: string, seen: IpnsAnswer | undefined, first: bigint): Promise<bigint> {
    let next = first;
    await new StateFile(this.#context.stateDir, 'sequence', id, sequenceSchema).update((state) => {
      const ours = BigInt(state.sequence ?? -1);
      const highest = ours > sequenceOf(seen) ? ours : sequenceOf(seen);
      if (highest >= 0n) next = highest + 1n;
      state.sequence = String(next);
    });
    return next;
  }

  #within<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    return withDeadline(this.#context.timeoutMs * TIMEOUTS_FOR_A_WALK, [this.#context.signal], work);
  }

  async #read(store: RecordStore): Promise<IpnsAnswer | undefined> {
    const answers: IpnsAnswer[] = [];
    await this.#within(async (signal) => {
      for await (const answer of store.get(signal)) answers.push(answer);
    }).catch(() => {});
    this.#context.signal?.throwIfAborted();
    return bestOf(answers);
  }

  /** A store also accepts a record that is older than its own, so only reading it back tells. */
  async #send(stores: RecordStore[], key: PrivateKey, value: string, sequence: bigint): Promise<Receipt[]> {
    const ttlNs = BigInt(TTL_MINUTES) * 60_000_000_000n;
    const record = marshalIPNSRecord(
      await createIPNSRecord(key, value, sequence, LIFETIME_HOURS * 3_600_000, { ttlNs }),
    );
    const sendTo = async (store: RecordStore): Promise<Receipt> => {
      const fault = await this.#within(async (signal) => store.put?.(record, signal)).then(() => undefined, messageOf);
      let found: IpnsAnswer | undefined;
      for (const wait of READ_BACK_WAITS_MS) {
        await sleep(wait, undefined, { signal: this.#context.signal });
        found = await this.#read(store);
        if (fault || found?.value === value || sequenceOf(found) >= sequence) break;
      }
      return { address: store.address, found, fault };
    };
    return Promise.all(stores.map(sendTo));
  }

  /** One store with the record is enough, unless another leads elsewhere: the pin that it names must then stay. */
  #judge(receipts: Receipt[], value: string): void {
    const isConfirmed = ({ found, fault }: Receipt): boolean => !fault && found?.value === value;
    const leadsElsewhere = ({ found }: Receipt): boolean => found !== undefined && found.value !== value;
    const describe = ({ address, found, fault }: Receipt): string =>
      `${address}: ${fault ?? `the name reads back as ${found?.value ?? 'nothing'}`}`;
    const faults = receipts
      .filter((receipt) => !isConfirmed(receipt))
      .map(describe)
      .join('; ');
    if (receipts.some(leadsElsewhere) || !receipts.some(isConfirmed))
      throw pinpressError('name-not-confirmed', faults || 'there is no router or DHT to send the record to');
    if (faults)
      this.#context.warn({
        code: 'record-not-everywhere',
        message: `The name's record did not reach everyone (${faults}).`,
      });
  }
}
