import { KuboError } from '../../../ipfs/kubo-rpc.ts';
import { canonicalId, parsePeerId } from '../../../ipfs/peer-id.ts';
import { pinpressError } from '../../../support/errors.ts';
import type { KuboHost } from '../../hosts/kubo/index.ts';
import { type KeyHolder, LIFETIME_HOURS, TTL_MINUTES } from './key-holder.ts';

/** A key on a Kubo node, which signs and sends the records. */
export function kuboKey(host: KuboHost, key: string, timeoutMs: number): KeyHolder {
  const { rpc } = host;

  async function findId(): Promise<string | undefined> {
    const { Keys } = await rpc.one<{ Keys: { Name: string; Id: string }[] }>('key/list');
    const id = Keys.find(({ Name, Id }) => Name === key || Id === canonicalId(key))?.Id;
    if (!id && parsePeerId(key))
      throw pinpressError(
        'missing-key',
        'the node has no key with that id; add it with ipfs key import, or give a name for a new key',
      );
    return id;
  }

  async function resolve(id: string, { offline }: { offline: boolean }): Promise<string | undefined> {
    try {
      const query = { arg: id, nocache: true, recursive: false, offline };
      return (await rpc.one<{ Path: string }>('name/resolve', query, { timeoutMs })).Path;
    } catch (error) {
      if (error instanceof KuboError) return undefined;
      throw error;
    }
  }

  return {
    identity: () => host.identity(),
    async current() {
      const id = await findId();
      return { id, value: id && (await resolve(id, { offline: true })) };
    },
    async publish(value) {
      const id = (await findId()) ?? (await rpc.one<{ Id: string }>('key/gen', { arg: key })).Id;
      // Kubo takes no unit above hours.
      const times = { lifetime: `${LIFETIME_HOURS}h`, ttl: `${TTL_MINUTES}m` };
      const parameters = { arg: value, key, ...times, 'allow-offline': true, resolve: false };
      await rpc.one('name/publish', parameters, { timeoutMs });

      // A node that only delegates its routing keeps no record for itself, and must ask its routers.
      let found = await resolve(id, { offline: true });
      if (found !== value) found = await resolve(id, { offline: false });
      if (found !== value)
        throw pinpressError('name-not-confirmed', `the name reads back as ${found ?? 'nothing'}, not ${value}`);
      return id;
    },
  };
}
