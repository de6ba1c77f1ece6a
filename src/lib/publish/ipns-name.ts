import * as z from 'zod';
import { KuboError } from '../ipfs/kubo-rpc.ts';
import { canonicalId, parsePeerId } from '../ipfs/peer-id.ts';
import { StateFile } from '../storage/state.ts';
import type { KuboHost } from './targets/kubo.ts';

/** A week, so that the name outlives a machine that is off for some days. Kubo takes no unit above hours. */
const LIFETIME = '168h';
const TTL = '5m';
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
export function namedPins(stateDir: string, exceptKey?: string): Set<string> {
  const { names, pending } = namesFile(stateDir).read();
  const pins = new Set<string>();
  for (const slot of Object.keys({ ...names, ...pending })) {
    if (exceptKey && slot.endsWith(` ${exceptKey}`)) continue;
    const published = names[slot];
    if (published) pins.add(published.pin);
    for (const pin of pending[slot] ?? []) pins.add(pin);
  }
  return pins;
}

/** The name, if its key exists, and what the node's own record says. */
interface Current {
  id: string | undefined;
  value: string | undefined;
}

/** An IPNS name whose key is on a Kubo node. */
export class IpnsName {
  readonly #host: KuboHost;
  readonly #key: string;
  readonly #file: ReturnType<typeof namesFile>;
  readonly #timeoutMs: number;

  constructor(host: KuboHost, key: string, stateDir: string, timeoutMs: number) {
    this.#host = host;
    this.#key = key;
    this.#file = namesFile(stateDir);
    this.#timeoutMs = timeoutMs;
  }

  /** This name's entry in the state file. */
  async #slot(): Promise<string> {
    return `${await this.#host.identity()} ${this.#key}`;
  }

  async current(): Promise<Current> {
    const { rpc } = this.#host;
    const { Keys } = await rpc.one<{ Keys: { Name: string; Id: string }[] }>('key/list');
    const id = Keys.find(({ Name, Id }) => Name === this.#key || Id === canonicalId(this.#key))?.Id;
    if (!id && parsePeerId(this.#key))
      throw new Error('the node has no key with that id; add it with ipfs key import, or give a name for a new key');
    if (!id) return { id, value: undefined };
    try {
      const query = { arg: id, nocache: true, recursive: false, offline: true };
      const { Path } = await rpc.one<{ Path: string }>('name/resolve', query);
      return { id, value: Path };
    } catch (error) {
      if (error instanceof KuboError) return { id, value: undefined };
      throw error;
    }
  }

  /** Points the name at `cid`, which `pin` holds, and reads it back. A fresh record of the same value is left alone. */
  async point(cid: string, pin: string, before: Current): Promise<{ id: string; moved: boolean }> {
    const { rpc } = this.#host;
    const value = `/ipfs/${cid}`;
    const slot = await this.#slot();
    const id = before.id ?? (await rpc.one<{ Id: string }>('key/gen', { arg: this.#key })).Id;
    const saved = this.#file.read();
    const last = saved.pending[slot] ? undefined : saved.names[slot];
    if (before.value === value && last?.pin === pin && Date.now() - last.publishedAt < REFRESH_MS)
      return { id, moved: false };

    await this.#file.update(({ pending }) => {
      pending[slot] = [...new Set([...(pending[slot] ?? []), pin])];
    });
    await rpc.one(
      'name/publish',
      { arg: value, key: this.#key, lifetime: LIFETIME, ttl: TTL, 'allow-offline': true, resolve: false },
      { timeoutMs: this.#timeoutMs },
    );
    const after = await this.current();
    if (after.value !== value) throw new Error(`the name reads back as ${after.value ?? 'nothing'}, not ${value}`);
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
    const now = await this.current();
    if (now.id && (now.value ?? last.value) === last.value)
      await this.point(last.value.slice('/ipfs/'.length), last.pin, now);
  }
}
