import type { CID } from 'multiformats/cid';
import pLimit, { type LimitFunction } from 'p-limit';
import { untilAborted, withDeadline } from '../../support/concurrency.ts';
import type { Discovery, Remote } from '../sources/source.ts';
import type { Attempt, NetworkOptions } from './options.ts';
import { Race, reasonOf } from './race.ts';
import { Roster } from './roster.ts';
import type { Want } from './tries.ts';
import { Seat, sleep } from './waiting.ts';

/** After this long, the next source is asked as well. Most of those that a look-up finds never answer. */
const PATIENCE_MS = { known: 1000, found: 250 };
const TIMEOUTS_PER_LOOKUP = 3;
const MAX_FOUND_PER_LOOKUP = 200;
/** Ends the other requests for a block. */
const ARRIVED = new DOMException('the block has arrived', 'AbortError');

/** Gets each block from the first source that gives the right bytes, and looks for more sources when none does. */
export class RemotePool {
  /** The same for the whole run, whatever is discovered. */
  readonly names: string[];
  readonly #roster: Roster;
  readonly #discovery: Discovery | undefined;
  readonly #options: NetworkOptions;
  readonly #seats: LimitFunction;
  /** Apart, so that looking for optional content never keeps the owner's waiting. */
  readonly #lookups = { needed: pLimit(4), optional: pLimit(2) };

  constructor(remotes: Remote[], options: NetworkOptions, discovery?: Discovery) {
    this.names = [...remotes, ...(discovery ? [discovery] : [])].map(({ name }) => name);
    this.#roster = new Roster(remotes, options);
    this.#discovery = discovery;
    this.#options = options;
    this.#seats = pLimit(options.concurrency);
  }

  get isNothingListening(): boolean {
    const known = this.#roster.known();
    return known.length > 0 && known.every(({ refused }) => refused);
  }

  /** The block, or else the reasons why there is none. */
  fetch(cid: CID, { signal: parent, optional = false }: Attempt): Promise<Uint8Array | string[]> {
    return withDeadline(Number.POSITIVE_INFINITY, [parent], async (signal, abort) => {
      const want = { cid, optional, signal, retries: this.#options.retries, seat: new Seat(this.#seats) };
      let block: Uint8Array | undefined;
      const race = new Race(want, (bytes, from) => {
        block = bytes;
        this.#roster.keep(from);
        abort(ARRIVED);
      });
      const failure = await this.#search(want, race).catch((error) => reasonOf(undefined, error));
      await untilAborted(race.idle(), signal).catch(() => {});
      if (block) return block;
      if (signal.aborted) return [...race.reasons, reasonOf(undefined, signal.reason)];
      const reasons = [...race.reasons, ...(failure ? [failure] : [])];
      return reasons.length > 0 ? reasons : ['no source was found'];
    });
  }

  async #search(want: Want, race: Race): Promise<void> {
    const { seat, signal, optional } = want;
    // The order is settled only once the block has a seat, since it changes while blocks queue.
    await seat.hold(signal, async () => race.enter(this.#roster.known(), PATIENCE_MS.known));
    const discovery = this.#discovery;
    if (!discovery) return;
    await this.#missed(race, signal);
    const lookUp = async (): Promise<void> => {
      signal.throwIfAborted();
      // Other look-ups may have found a source while this one waited.
      if (race.enter(this.#roster.known(), PATIENCE_MS.known)) await this.#missed(race, signal);
      await this.#lookUp(discovery, want, race);
    };
    await untilAborted(this.#lookups[optional ? 'optional' : 'needed'](lookUp), signal);
  }

  /** Waits until the sources asked so far have failed, or have had the time of one request. */
  async #missed(race: Race, parent: AbortSignal): Promise<void> {
    await withDeadline(Number.POSITIVE_INFINITY, [parent], (signal) =>
      Promise.race([race.idle(), sleep(this.#options.timeoutMs, signal)]),
    );
    parent.throwIfAborted();
  }

  #lookUp(discovery: Discovery, want: Want, race: Race): Promise<void> {
    return withDeadline(this.#options.timeoutMs * TIMEOUTS_PER_LOOKUP, [want.signal], async (signal) => {
      const found = discovery.find(want.cid, signal)[Symbol.asyncIterator]();
      try {
        for (let count = 0; count < MAX_FOUND_PER_LOOKUP; count++) {
          const next = await untilAborted(found.next(), signal);
          if (next.done) break;
          race.enter([this.#roster.admit(next.value)], PATIENCE_MS.found);
        }
      } catch (error) {
        throw signal.aborted ? new Error(reasonOf('the search for providers', error)) : error;
      } finally {
        // Not awaited: a generator that is busy only returns once it has seen the signal.
        found.return?.().catch(() => {});
        // The look-up keeps its place while its finds are asked, so that those behind it can use the one that answers.
        await untilAborted(race.idle(), signal).catch(() => race.closeEntries());
      }
    });
  }
}
