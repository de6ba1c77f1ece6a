import * as z from 'zod';
import { StateFile } from '../../../storage/state.ts';
import type { KeyHolder, NameState } from './key-holder.ts';

/** The DHT forgets a record after 48 hours, whatever its lifetime. */
export const REFRESH_MS = 12 * 3_600_000;

const namesSchema = z.object({
  /** By node and key. `pin` is the pin that holds `value`. */
  names: z.record(z.string(), z.object({ value: z.string(), pin: z.string(), publishedAt: z.number() })).default({}),
  /** The pins that a name may point to, as a publish was asked for and its outcome never seen. */
  pending: z.record(z.string(), z.array(z.string())).default({}),
});

const namesFile = (stateDir: string) => new StateFile(stateDir, 'names', 'ipns', namesSchema);

/** The pins that our IPNS names point to, which must not be dropped. */
export function namedPins(stateDir: string, exceptKeys: string[]): string[] {
  const { names, pending } = namesFile(stateDir).read();
  return Object.keys({ ...names, ...pending })
    .filter((slot) => !exceptKeys.some((key) => slot.endsWith(` ${key}`)))
    .flatMap((slot) => [names[slot]?.pin ?? [], pending[slot] ?? []].flat());
}

/** An IPNS name of ours: when its record is due, and which pin it needs. */
export class IpnsName {
  readonly #holder: KeyHolder;
  readonly #key: string;
  readonly #file: ReturnType<typeof namesFile>;

  constructor(holder: KeyHolder, key: string, stateDir: string) {
    this.#holder = holder;
    this.#key = key;
    this.#file = namesFile(stateDir);
  }

  /** This name's entry in the state file. */
  async #slot(): Promise<string> {
    return `${await this.#holder.identity()} ${this.#key}`;
  }

  /** Points the name at `cid`, which `pin` holds, and reads it back. A fresh record of the same value is left alone. */
  async point(cid: string, pin: string, before: NameState): Promise<{ id: string; moved: boolean }> {
    const value = `/ipfs/${cid}`;
    const slot = await this.#slot();
    const saved = this.#file.read();
    const last = saved.pending[slot] ? undefined : saved.names[slot];
    if (before.id && before.value === value && last?.pin === pin && Date.now() - last.publishedAt < REFRESH_MS)
      return { id: before.id, moved: false };

    await this.#file.update(({ pending }) => {
      pending[slot] = [...new Set([...(pending[slot] ?? []), pin])];
    });
    const id = await this.#holder.publish(value);
    await this.#file.update(({ names, pending }) => {
      names[slot] = { value, pin, publishedAt: Date.now() };
      delete pending[slot];
    });
    return { id, moved: before.value !== value };
  }

  /** Signs the last value again if that is due, unless someone has moved the name since. */
  async keepAlive(): Promise<void> {
    const last = this.#file.read().names[await this.#slot()];
    if (!last || Date.now() - last.publishedAt < REFRESH_MS) return;
    const now = await this.#holder.current();
    if (now.id && (now.value ?? last.value) === last.value)
      await this.point(last.value.slice('/ipfs/'.length), last.pin, now);
  }
}
