import { KuboError } from '../../../ipfs/kubo-rpc.ts';
import { canonicalId, parsePeerId } from '../../../ipfs/peer-id.ts';
import { pinpressError } from '../../../support/errors.ts';
import type { KuboHost } from '../../hosts/kubo/index.ts';
import type { KeyHolder, NameState } from './key-holder.ts';
import { LIFETIME_HOURS, TTL_MINUTES } from './key-holder.ts';

/** A key on a Kubo node, which signs and sends the records. */
export class KuboKey implements KeyHolder {
  readonly #host: KuboHost;
  readonly #key: string;
  readonly #timeoutMs: number;

  constructor(host: KuboHost, key: string, timeoutMs: number) {
    this.#host = host;
    this.#key = key;
    this.#timeoutMs = timeoutMs;
  }

  identity(): Promise<string> {
    return this.#host.identity();
  }

  async current(): Promise<NameState> {
    const id = await this.#findId();
    return { id, value: id && (await this.#resolve(id, { offline: true })) };
  }

  async publish(value: string): Promise<string> {
    const { rpc } = this.#host;
    const id = (await this.#findId()) ?? (await rpc.one<{ Id: string }>('key/gen', { arg: this.#key })).Id;
    // Kubo takes no unit above hours.
    const times = { lifetime: `${LIFETIME_HOURS}h`, ttl: `${TTL_MINUTES}m` };
    const parameters = { arg: value, key: this.#key, ...times, 'allow-offline': true, resolve: false };
    await rpc.one('name/publish', parameters, { timeoutMs: this.#timeoutMs });

    // A node that only delegates its routing keeps no record for itself, and must ask its routers.
    let found = await this.#resolve(id, { offline: true });
    if (found !== value) found = await this.#resolve(id, { offline: false });
    if (found !== value)
      throw pinpressError('name-not-confirmed', `the name reads back as ${found ?? 'nothing'}, not ${value}`);
    return id;
  }

  async #findId(): Promise<string | undefined> {
    const { Keys } = await this.#host.rpc.one<{ Keys: { Name: string; Id: string }[] }>('key/list');
    const id = Keys.find(({ Name, Id }) => Name === this.#key || Id === canonicalId(this.#key))?.Id;
    if (!id && parsePeerId(this.#key))
      throw pinpressError(
        'missing-key',
        'the node has no key with that id; add it with ipfs key import, or give a name for a new key',
      );
    return id;
  }

  async #resolve(id: string, { offline }: { offline: boolean }): Promise<string | undefined> {
    try {
      const query = { arg: id, nocache: true, recursive: false, offline };
      return (await this.#host.rpc.one<{ Path: string }>('name/resolve', query, { timeoutMs: this.#timeoutMs })).Path;
    } catch (error) {
      if (error instanceof KuboError) return undefined;
      throw error;
    }
  }
}
