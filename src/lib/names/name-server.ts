import * as z from 'zod';
import { parseLink } from '../ipfs/cid.ts';
import { parsePeer } from '../ipfs/p2p/peer-address.ts';
import { BadReplyError, HttpError, isConnectionRefused, mayPass } from '../net/errors.ts';
import { request } from '../net/http-client.ts';
import { messageOf, pinpressError } from '../support/errors.ts';
import { oneLine, parseJsonOrNothing, printable } from '../support/text.ts';
import type { NameSources } from './name-sources.ts';

export interface UserAnswer {
  root: string | undefined;
  id: string | undefined;
  /** An IPNS name that the server publishes for the user. */
  peerId: string | undefined;
}

const MAX_REPLY_BYTES = 2 ** 20;
const HEADERS = { accept: 'application/json', 'cache-control': 'no-cache' };

const text = z.string().min(1).optional().catch(undefined);
const replySchema = z.object({
  error: z.unknown().optional(),
  data: z
    .object({
      user: z.object({ root_cid: text, id: text, uuid: text, peer_id: text }).nullish(),
      current: z.object({ cid: text }).nullish(),
    })
    .nullish(),
});

function readReply(body: Buffer): UserAnswer {
  const reply = replySchema.safeParse(parseJsonOrNothing(body)).data;
  if (!reply) throw new BadReplyError("the reply is not a name server's");
  if (reply.error) throw new Error(oneLine(printable(JSON.stringify(reply.error))).slice(0, 200));
  const { user, current } = reply.data ?? {};
  const root = user?.root_cid ?? current?.cid;
  if (root && !parseLink(root)) throw new BadReplyError('the root that it names is not a CID');
  if (!root && !user?.peer_id) throw new Error(user ? 'that user has published nothing' : 'it knows no such user');
  return { root: root && parseLink(root)?.toString(), id: user?.uuid ?? user?.id, peerId: user?.peer_id };
}

/** Gets `path` from a server at a URL or a multiaddr. */
async function getFromServer(server: string, path: string, sources: NameSources): Promise<Buffer> {
  const { network, timeoutMs, retries, signal } = sources;
  const patience = {
    timeoutMs,
    retries,
    signal,
    repeatsAfterFaults: true,
    retriesAfterSilence: 1,
    longestWaitMs: 30_000,
  };
  const options = { ...patience, headers: HEADERS, maxBytes: MAX_REPLY_BYTES };
  if (!server.startsWith('/')) return (await request(server + path, options)).body;
  const peer = parsePeer(server, '--name-server');
  const [node, { viaPeer }] = await Promise.all([network.node(), import('../ipfs/p2p/http.ts')]);
  const headers = { ...HEADERS, host: peer.id };
  return (await request(`http://peer${path}`, { ...options, headers, transport: viaPeer(node, peer) })).body;
}

function remedyFor(server: string, fault: unknown): string {
  if (fault instanceof HttpError && mayPass(fault)) return 'The server is busy or down: try again later.';
  if (!fault || fault instanceof HttpError) return 'Check the name and the address given to --name-server.';
  return server.startsWith('/')
    ? 'Ask its operator for the address that it prints as it starts. Its id changes at each start unless they set peer_id_file.'
    : 'Check the address given to --name-server. A server that speaks only libp2p is named as /ip4/HOST/tcp/PORT/p2p/ID.';
}

/** Looks up a user's root, by both of the routes that People Post servers offer. */
export async function askNameServer(
  server: string,
  user: { id: string } | { name: string },
  sources: NameSources,
): Promise<UserAnswer> {
  const query = new URLSearchParams(user);
  const routes = 'id' in user ? ['user/get', 'name/resolve'] : ['user/get'];
  const reasons: string[] = [];
  let best: UserAnswer | undefined;
  let firstFault: unknown;
  for (const route of routes) {
    let body: Buffer | undefined;
    try {
      body = await getFromServer(server, `/api/${route}?${query}`, sources);
      best = readReply(body);
      if (best.root) break;
    } catch (error) {
      sources.signal?.throwIfAborted();
      const cause = isConnectionRefused(error) ? 'nothing is listening there' : messageOf(error);
      reasons.push(`/api/${route}: ${oneLine(printable(cause))}`);
      if (body) continue;
      firstFault ??= error;
      // Another route is no use on a server that cannot be reached.
      if (!(error instanceof HttpError)) break;
    }
  }
  if (best) return best;
  throw pinpressError(
    'name-not-resolved',
    `The name server ${server} gave no root for ${'id' in user ? user.id : `@${user.name}`} (${reasons.join('; ')}).`,
    remedyFor(server, firstFault),
  );
}
