import { messageOf } from '../../support/errors.ts';
import { oneLine } from '../../support/text.ts';
import type { Member } from './member.ts';
import { Tries, type Want } from './tries.ts';

const MAX_REASONS = 5;
const MAX_REASON_LENGTH = 500;

/** Asks sources for one block in turn, without waiting long for a slow one before asking the next as well. */
export class Race {
  readonly #want: Want;
  readonly #onBlock: (bytes: Uint8Array, from: Member) => void;
  readonly #entered = new Set<string>();
  readonly #queue: { member: Member; patienceMs: number }[] = [];
  readonly #reasons: string[] = [];
  readonly #idleWaiters: (() => void)[] = [];
  #running = 0;
  /** Runs while the source that was asked last has the block to itself. */
  #headStart: NodeJS.Timeout | undefined;

  constructor(want: Want, onBlock: (bytes: Uint8Array, from: Member) => void) {
    this.#want = want;
    this.#onBlock = onBlock;
    want.signal.addEventListener('abort', () => this.#askNext(), { once: true });
  }

  /** Each source is asked once, however often it is entered. True if any was new. */
  enter(members: Member[], patienceMs: number): boolean {
    const before = this.#entered.size;
    for (const member of members) {
      if (this.#entered.has(member.name)) continue;
      this.#entered.add(member.name);
      this.#queue.push({ member, patienceMs });
    }
    if (!this.#headStart) this.#askNext();
    return this.#entered.size > before;
  }

  /** Sources that still wait for their turn are not asked. */
  closeEntries(): void {
    this.#queue.length = 0;
  }

  /** Resolves when no source is being asked. */
  async idle(): Promise<void> {
    if (this.#running > 0) await new Promise<void>((resolve) => this.#idleWaiters.push(resolve));
  }

  /** Why the sources gave nothing, cut short where there were many. */
  get reasons(): string[] {
    const untold = this.#reasons.length - MAX_REASONS;
    return untold > 1 ? [...this.#reasons.slice(0, MAX_REASONS), `${untold} more sources failed`] : this.#reasons;
  }

  #askNext(): void {
    clearTimeout(this.#headStart);
    this.#headStart = undefined;
    const next = this.#want.signal.aborted ? undefined : this.#queue.shift();
    if (!next) return;
    this.#headStart = setTimeout(() => {
      if (!this.#want.optional && this.#queue.length > 0) next.member.strikes++;
      this.#askNext();
    }, next.patienceMs);
    this.#ask(next.member);
  }

  async #ask(member: Member): Promise<void> {
    this.#running++;
    try {
      this.#onBlock(await new Tries(member, this.#want).run(), member);
    } catch (error) {
      const reason = reasonOf(member.name, error);
      // The user's own sources matter most.
      if (member.isNamed && this.#reasons.length >= MAX_REASONS) this.#reasons.unshift(reason);
      else this.#reasons.push(reason);
      this.#askNext();
    }
    if (--this.#running === 0) for (const resolve of this.#idleWaiters.splice(0)) resolve();
  }
}

/** One short line that is never empty. */
export function reasonOf(name: string | undefined, error: unknown): string {
  const text = oneLine(messageOf(error)).slice(0, MAX_REASON_LENGTH) || 'failed, and gave no reason';
  return name ? `${name}: ${text}` : text;
}
