import { setTimeout as sleep } from 'node:timers/promises';
import type { CID } from 'multiformats/cid';
import pLimit from 'p-limit';
import { TimeoutError, withDeadline } from '../support/concurrency.ts';
import { messageOf } from '../support/errors.ts';
import { BadReplyError, backOff, HttpError, isConnectionRefused } from '../support/http.ts';
import { matches } from './cid.ts';
import type { Discovery, Remote } from './sources/source.ts';

export interface NetworkOptions {
  concurrency: number;
  timeoutMs: number;
  retries: number;
  maxBlockBytes: number;
}

export interface Attempt {
  signal?: AbortSignal | undefined;
  /** Content that often does not exist: asked for once, and its absence is not held against a source. */
  optional?: boolean;
}

interface Member {
  remote: Remote;
  /** Faults and slow answers since the last good block. The source with the fewest is asked first. */
  strikes: number;
  /** Blocks given up on, in a row. */
  failures: number;
  pausedUntil: number;
  lastServed?: CID;
  probing?: Promise<void> | undefined;
  down?: string;
  /** Whether the last request found nothing listening. */
  refused?: boolean;
}

/** After this long, the next source is asked as well. */
const PATIENCE_MS = 1000;
const MAX_PAUSE_MS = 120_000;
const STRIKES_FORGIVEN = 2;
const FAILURES_BEFORE_PROBE = 8;

/** Gets each block from the first source that gives the right bytes, and steers away from those that do not. */
export class RemotePool {
  readonly #members: Member[];
  readonly #discovery: Discovery | undefined;
  readonly #options: NetworkOptions;
  readonly #limit: ReturnType<typeof pLimit>;

  constructor(remotes: Remote[], options: NetworkOptions, discovery?: Discovery) {
    this.#discovery = discovery;
    this.#members = remotes.map((remote) => ({ remote, strikes: 0, failures: 0, pausedUntil: 0 }));
    this.#options = options;
    this.#limit = pLimit(options.concurrency);
  }

  get names(): string[] {
    return this.#discovery ? [this.#discovery.name] : this.#members.map(({ remote }) => remote.name);
  }

  get isNothingListening(): boolean {
    return this.#members.length > 0 && this.#members.every(({ refused }) => refused);
  }

  /** The block, or else each source's reason. */
  fetch(cid: CID, attempt: Attempt): Promise<Uint8Array | string[]> {
    return this.#limit(() =>
      withDeadline(Number.POSITIVE_INFINITY, [attempt.signal], (signal) =>
        this.#fetchOrDiscover(cid, { ...attempt, signal }),
      ),
    );
  }

  async #fetchOrDiscover(cid: CID, attempt: Attempt & { signal: AbortSignal }): Promise<Uint8Array | string[]> {
    const reasons = this.#members.length > 0 ? await this.#race(cid, attempt) : [];
    if (!Array.isArray(reasons)) return reasons;
    try {
      for await (const remote of this.#discovery?.find(cid, attempt.signal) ?? []) {
        const known = this.#members.find((other) => other.remote.name === remote.name);
        const member = known ?? { remote, strikes: 0, failures: 0, pausedUntil: 0 };
        if (!known) this.#members.push(member);
        const bytes = await this.#ask(member, cid, attempt).catch((error) => {
          reasons.push(`${remote.name}: ${messageOf(error)}`);
        });
        if (bytes) return bytes;
      }
    } catch (error) {
      reasons.push(messageOf(error));
    }
    return reasons;
  }

  async #race(cid: CID, attempt: Attempt): Promise<Uint8Array | string[]> {
    const rank = ({ strikes }: Member): number => (strikes > STRIKES_FORGIVEN ? strikes : 0);
    const waiting = [...this.#members].sort((a, b) => rank(a) - rank(b));
    const asked = waiting.length;
    const reasons: string[] = [];
    let patience: NodeJS.Timeout | undefined;
    let settled = false;
    return new Promise<Uint8Array | string[]>((resolve) => {
      const askNext = (): void => {
        clearTimeout(patience);
        const member = settled ? undefined : waiting.shift();
        if (!member) return;
        if (waiting.length > 0) {
          patience = setTimeout(() => {
            if (!attempt.optional) member.strikes++;
            askNext();
          }, PATIENCE_MS);
        }
        this.#ask(member, cid, attempt).then(resolve, (error) => {
          reasons.push(`${member.remote.name}: ${messageOf(error)}`);
          if (reasons.length === asked) resolve(reasons);
          else askNext();
        });
      };
      askNext();
    }).finally(() => {
      settled = true;
      clearTimeout(patience);
    });
  }

  async #ask(member: Member, cid: CID, { signal, optional }: Attempt): Promise<Uint8Array> {
    for (let tries = 0; ; tries++) {
      await member.probing;
      if (member.down) throw new Error(member.down);
      signal?.throwIfAborted();
      while (member.pausedUntil > Date.now()) await sleep(member.pausedUntil - Date.now(), undefined, { signal });
      let bytes: Uint8Array | undefined;
      try {
        bytes = await this.#request(member, cid, signal);
      } catch (error) {
        signal?.throwIfAborted();
        const throttled = this.#pauseIfAsked(member, error);
        if (!optional) member.strikes++;
        if (tries >= this.#retriesAfter(error, optional && !throttled)) {
          if (!optional && ++member.failures >= FAILURES_BEFORE_PROBE) member.probing ??= this.#probe(member, error);
          throw error;
        }
        if (!throttled) await sleep(backOff(tries), undefined, { signal });
        continue;
      }
      if (!bytes) throw new Error('does not have it');
      Object.assign(member, { strikes: 0, failures: 0, lastServed: cid });
      return bytes;
    }
  }

  async #request(member: Member, cid: CID, parent: AbortSignal | undefined): Promise<Uint8Array | undefined> {
    const { timeoutMs, maxBlockBytes } = this.#options;
    const { remote } = member;
    await remote.prepare?.();
    let bytes: Uint8Array | undefined;
    try {
      bytes = await withDeadline(timeoutMs, [parent], (signal) => remote.fetchBlock(cid, maxBlockBytes, signal));
      member.refused = false;
    } catch (error) {
      member.refused = isConnectionRefused(error);
      throw member.refused ? new Error('nothing is listening there') : error;
    }
    if (bytes && !matches(cid, bytes)) throw new BadReplyError('sent bytes that do not match the CID');
    return bytes;
  }

  #retriesAfter(error: unknown, optional: boolean | undefined): number {
    if (optional || error instanceof BadReplyError || (error instanceof HttpError && !error.mayPass)) return 0;
    return Math.min(this.#options.retries, error instanceof TimeoutError ? 1 : Number.POSITIVE_INFINITY);
  }

  /** `Retry-After` holds back every request to that source, not only the refused one. */
  #pauseIfAsked(member: Member, error: unknown): boolean {
    const wait = error instanceof HttpError && error.mayPass ? error.retryAfterMs : undefined;
    if (!wait) return false;
    if (wait > MAX_PAUSE_MS) member.down = `${messageOf(error)}, and asks for a wait of ${Math.ceil(wait / 1000)} s`;
    else member.pausedUntil = Math.max(member.pausedUntil, Date.now() + wait);
    return true;
  }

  /** A run of failures may be lost content or a dead source. Asking again for a block that it once had tells which. */
  async #probe(member: Member, error: unknown): Promise<void> {
    const alive = await (member.lastServed &&
      this.#request(member, member.lastServed, undefined).catch(() => undefined));
    if (!alive) member.down = messageOf(error);
    member.failures = 0;
    member.probing = undefined;
  }
}
