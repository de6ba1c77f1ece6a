import * as z from 'zod';
import { parseLink } from '../ipfs/cid.ts';
import { withDeadline } from '../support/concurrency.ts';
import { messageOf, PinpressError } from '../support/errors.ts';
import { BadReplyError, HttpError, readBody } from '../support/http.ts';
import { oneLine, printable } from '../support/text.ts';
import type { NameSources } from './name-sources.ts';

export interface UserAnswer {
  root: string | undefined;
  id: string | undefined;
  /** An IPNS name that the server publishes for the user. */
  peerId: string | undefined;
}

const MAX_REPLY_BYTES = 2 ** 20;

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

async function ask(url: string, { timeoutMs, signal: parent }: NameSources): Promise<UserAnswer> {
  const body = await withDeadline(timeoutMs, [parent], async (signal) => {
    const response = await fetch(url, { headers: { accept: 'application/json', 'cache-control': 'no-cache' }, signal });
    if (!response.ok) throw new HttpError(response);
    return readBody(response, MAX_REPLY_BYTES);
  });
  let reply: z.output<typeof replySchema>;
  try {
    reply = replySchema.parse(JSON.parse(body.toString()));
  } catch {
    throw new BadReplyError("the reply is not a name server's");
  }
  if (reply.error) throw new Error(oneLine(printable(JSON.stringify(reply.error))).slice(0, 200));
  const { user, current } = reply.data ?? {};
  const root = user?.root_cid ?? current?.cid;
  if (root && !parseLink(root)) throw new BadReplyError('the root that it names is not a CID');
  if (!root && !user?.peer_id) throw new Error(user ? 'that user has published nothing' : 'it knows no such user');
  return { root: root && parseLink(root)?.toString(), id: user?.uuid ?? user?.id, peerId: user?.peer_id };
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
  for (const route of routes) {
    try {
      best = await ask(`${server}/api/${route}?${query}`, sources);
      if (best.root) break;
    } catch (error) {
      sources.signal?.throwIfAborted();
      reasons.push(`/api/${route}: ${messageOf(error)}`);
    }
  }
  if (best) return best;
  throw new PinpressError(
    `The name server ${server} gave no root for ${'id' in user ? user.id : `@${user.name}`} (${reasons.join('; ')}).`,
    'Check the name and the address given to --name-server.',
  );
}
