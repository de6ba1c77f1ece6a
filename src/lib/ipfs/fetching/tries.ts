import type { CID } from 'multiformats/cid';
import { HttpError, mayPass } from '../../net/errors.ts';
import { TimeoutError } from '../../support/concurrency.ts';
import { messageOf } from '../../support/errors.ts';
import { asksTooLongAWait, isThrottling, type Member } from './member.ts';
import { type Seat, sleep, waitAfter } from './waiting.ts';

/** One block that is being fetched. */
export interface Want {
  cid: CID;
  optional: boolean;
  retries: number;
  seat: Seat;
  signal: AbortSignal;
}

/** While a source gives other blocks, `retries` is multiplied by one of these. */
const STRETCH = { steady: 2, flaky: 8 };
/** After this many blocks with no passing fault, a fault is more likely the block's than the source's. */
const BLOCKS_TO_PROVE_STEADY = 20;
/** The longer one outlasts an allowance that is counted by the minute. */
const THROTTLING_PATIENCE_MS = { unproven: 5000, proven: 70_000 };
/** A longer `Retry-After` on a fault is a guess: Kubo sends a minute with every 504. Earlier tries often succeed. */
const SHORT_RETRY_AFTER_MS = 5000;
const LONGEST_AWAITED_MS = 60_000;

/** The tries for one block at one source: decides whether to ask again, and when. */
export class Tries {
  readonly #member: Member;
  readonly #want: Want;
  #faults = 0;
  #timeouts = 0;
  #refusals = 0;
  #firstRefusal: { at: number; served: number } | undefined;
  /** How many blocks the source had given at this block's last fault. */
  #servedBefore: number;
  /** When the first `Retry-After` on a fault runs out. */
  #invitedAt: number | undefined;

  constructor(member: Member, want: Want) {
    this.#member = member;
    this.#want = want;
    this.#servedBefore = member.served;
  }

  /** The block. Throws the last fault once asking again is pointless. */
  async run(): Promise<Uint8Array> {
    const member = this.#member;
    const { cid, optional, seat, signal } = this.#want;
    for (;;) {
      if (member.down) throw new Error(member.down);
      if (optional && member.optionalPace.isSlowed) await member.optionalPace.turn(signal);
      let bytes: Uint8Array | undefined;
      try {
        bytes = await seat.hold(signal, () => member.request(cid, signal, optional));
      } catch (error) {
        signal.throwIfAborted();
        const waitMs = isThrottling(error) ? this.#afterRefusal(error) : await this.#afterFault(error);
        if (waitMs === undefined) throw error;
        if (waitMs > 0) await sleep(waitMs, signal);
        continue;
      }
      if (!bytes) throw new Error('does not have it');
      member.isFlaky ||= this.#faults > 0;
      return bytes;
    }
  }

  /** A 429 says nothing about the block, so it uses up time and not tries. */
  #afterRefusal(error: HttpError): number | undefined {
    const member = this.#member;
    const { optional, retries } = this.#want;
    if (asksTooLongAWait(error)) {
      const reason = `${messageOf(error)}, and asks for a wait of ${Math.ceil((error.retryAfterMs ?? 0) / 1000)} s`;
      if (!optional) member.giveUp(reason);
      throw new Error(reason);
    }
    if (retries === 0) return undefined;
    this.#firstRefusal ??= { at: performance.now(), served: member.served };
    const patienceMs = THROTTLING_PATIENCE_MS[member.served > 0 ? 'proven' : 'unproven'];
    if (++this.#refusals > retries && performance.now() - this.#firstRefusal.at > patienceMs) {
      if (!optional && member.served === this.#firstRefusal.served) member.giveUp(messageOf(error));
      return undefined;
    }
    // The source's pace does the waiting, unless this block alone keeps being refused.
    return this.#refusals > 2 ? waitAfter(this.#refusals) : 0;
  }

  async #afterFault(error: unknown): Promise<number | undefined> {
    const member = this.#member;
    const { optional, retries } = this.#want;
    const othersWentOn = member.served > this.#servedBefore;
    this.#servedBefore = member.served;
    this.#faults++;
    if (optional || retries === 0 || member.down || !mayPass(error)) return undefined;
    // Most providers that a look-up finds are gone. Only one that has shown itself is worth a second try.
    const hasShownItself = member.served > 0 || error instanceof HttpError;
    if (!hasShownItself && !member.isNamed) return undefined;
    if (error instanceof TimeoutError && ++this.#timeouts > (othersWentOn ? retries : 1)) return undefined;

    const askedMs = (error instanceof HttpError && error.retryAfterMs) || 0;
    if (askedMs > 0 && askedMs <= LONGEST_AWAITED_MS) this.#invitedAt ??= performance.now() + askedMs;
    const honouredMs = askedMs <= SHORT_RETRY_AFTER_MS ? askedMs : Math.min(500 * 2 ** this.#faults, 4000);
    const waitMs = Math.max(waitAfter(this.#faults), honouredMs);
    if (this.#faults <= retries) return waitMs;

    if (!othersWentOn && !(await this.#isSourceAlive())) return undefined;
    const mayBeChance = othersWentOn || member.isFlaky || member.served < BLOCKS_TO_PROVE_STEADY;
    if (mayBeChance && this.#faults <= retries * STRETCH[member.isFlaky ? 'flaky' : 'steady']) return waitMs;
    const untilInvitedMs = (this.#invitedAt ?? 0) - performance.now();
    this.#invitedAt = 0;
    return untilInvitedMs > 0 ? Math.ceil(untilInvitedMs) : undefined;
  }

  async #isSourceAlive(): Promise<boolean> {
    const { seat, signal } = this.#want;
    if (this.#member.served === 0 && this.#member.refused) return false;
    return seat.hold(signal, () => this.#member.isAnswering(signal));
  }
}
