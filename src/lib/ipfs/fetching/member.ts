import { CID } from 'multiformats/cid';
import { BadReplyError, type HttpError, hasStatus, isConnectionRefused, mayPass } from '../../net/errors.ts';
import { untilAborted, withDeadline } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { matches } from '../cid.ts';
import type { Remote } from '../sources/source.ts';
import type { NetworkOptions } from './options.ts';
import { Pace } from './pace.ts';
import { sleep, waitAfter } from './waiting.ts';

/** The empty block, which a gateway can give without looking for it. */
const EMPTY_BLOCK = CID.parse('bafkqaaa');
const FAILING_BLOCKS_BEFORE_CHECK = 8;
/** For each of `retries`, a source that has given blocks may be away for this long. */
const OUTAGE_MS_PER_RETRY = 4000;
const MAX_RETRY_AFTER_MS = 120_000;

export const isThrottling = (error: unknown): error is HttpError => hasStatus(error, 429);
export const asksTooLongAWait = (error: HttpError): boolean => (error.retryAfterMs ?? 0) > MAX_RETRY_AFTER_MS;

/** One source in the pool, with what this run has learned about its health. */
export class Member {
  readonly name: string;
  readonly isNamed: boolean;
  readonly pace = new Pace();
  /** Optional content has a pace of its own as well, so that its refusals hold back nothing else. */
  readonly optionalPace = new Pace();
  served = 0;
  lastServed: { cid: CID; at: number } | undefined;
  /** Faults and slow answers since the last good block. */
  strikes = 0;
  /** Whether a fault of this source has been seen to pass. */
  isFlaky = false;
  /** Whether the last request found nothing listening. */
  refused = false;
  /** Why it is asked no more. */
  down: string | undefined;
  readonly #remote: Remote;
  readonly #options: NetworkOptions;
  /** The blocks that have failed since the last answer. */
  readonly #failing = new Set<string>();
  #checking: Promise<boolean> | undefined;

  constructor(remote: Remote, options: NetworkOptions, { isNamed }: { isNamed: boolean }) {
    this.name = remote.name;
    this.isNamed = isNamed;
    this.#remote = remote;
    this.#options = options;
  }

  /** One request, in its turn. Gives nothing if the source lacks the block. */
  async request(cid: CID, signal: AbortSignal, optional: boolean): Promise<Uint8Array | undefined> {
    if (this.#checking || (!optional && this.#isSuspect)) await this.isAnswering(signal);
    await this.pace.turn(signal);
    if (this.down) throw new Error(this.down);
    const ownPace = optional ? this.optionalPace : this.pace;
    const sentAt = performance.now();
    try {
      const bytes = await this.#send(cid, signal);
      if (bytes && !matches(cid, bytes)) {
        const lie = new BadReplyError('sent bytes that do not match the CID');
        if (!this.isNamed && !optional) this.giveUp(lie.message);
        throw lie;
      }
      for (const pace of new Set([this.pace, ownPace])) pace.answered(sentAt);
      this.#failing.clear();
      if (bytes) this.#recordServed(cid);
      return bytes;
    } catch (error) {
      signal.throwIfAborted();
      if (isThrottling(error) && !asksTooLongAWait(error)) ownPace.refused(sentAt, error.retryAfterMs);
      if (!optional) this.strikes++;
      if (!optional && !isThrottling(error)) this.#failing.add(cid.toString());
      throw error;
    }
  }

  /** Failures may be lost content or a dead source. Asking for a block that it surely has tells which. */
  async isAnswering(signal: AbortSignal): Promise<boolean> {
    while (!this.down) {
      this.#checking ??= this.#check(signal).finally(() => {
        this.#checking = undefined;
      });
      // A check ends with the request that began it. One of those that still wait then begins another.
      const answers = await untilAborted(this.#checking, signal).catch(() => signal.throwIfAborted());
      if (answers !== undefined) return answers;
    }
    return false;
  }

  giveUp(reason: string): void {
    this.down ??= reason;
    this.pace.lift();
    this.optionalPace.lift();
  }

  get #isSuspect(): boolean {
    return this.#failing.size >= FAILING_BLOCKS_BEFORE_CHECK;
  }

  #recordServed(cid: CID): void {
    this.served++;
    this.strikes = 0;
    this.lastServed = { cid, at: performance.now() };
  }

  async #check(signal: AbortSignal): Promise<boolean> {
    const { retries } = this.#options;
    const servedBefore = this.served;
    const giveUpAt = performance.now() + retries * OUTAGE_MS_PER_RETRY;
    for (let failures = 1; ; failures++) {
      const fault = await this.#probe(signal);
      if (!fault || this.served > servedBefore) {
        this.isFlaky ||= failures > 1;
        this.#failing.clear();
        return true;
      }
      const isOutOfTries = this.served === 0 && failures > retries;
      if (isOutOfTries || !mayPass(fault) || performance.now() >= giveUpAt) {
        if (this.served > 0 || this.#isSuspect) this.giveUp(messageOf(fault));
        return false;
      }
      await sleep(waitAfter(failures), signal);
    }
  }

  /** Gives the fault, if there is one. */
  async #probe(signal: AbortSignal): Promise<unknown> {
    await this.pace.turn(signal);
    const known = this.lastServed?.cid;
    try {
      const bytes = await this.#send(known ?? EMPTY_BLOCK, signal);
      const isLie = bytes && (known ? !matches(known, bytes) : bytes.length > 0);
      return isLie ? new BadReplyError('sent bytes that do not match the CID') : undefined;
    } catch (error) {
      signal.throwIfAborted();
      return isThrottling(error) ? undefined : error;
    }
  }

  async #send(cid: CID, parent: AbortSignal): Promise<Uint8Array | undefined> {
    const { timeoutMs, maxBlockBytes } = this.#options;
    await this.#remote.prepare?.();
    parent.throwIfAborted();
    try {
      const bytes = await withDeadline(timeoutMs, [parent], (signal) =>
        untilAborted(this.#remote.fetchBlock(cid, maxBlockBytes, signal), signal),
      );
      this.refused = false;
      return bytes;
    } catch (error) {
      this.refused = isConnectionRefused(error);
      throw this.refused ? new Error('nothing is listening there') : error;
    }
  }
}
