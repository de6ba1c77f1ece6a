import { setTimeout as sleep } from 'node:timers/promises';
import { parsePeer } from '../ipfs/p2p/peer-address.ts';
import { backOff, HttpError, readBody } from '../net/errors.ts';
import { httpFetch } from '../net/transports.ts';
import { TimeoutError, withDeadline } from '../support/concurrency.ts';
import { errorCode } from '../support/errors.ts';
import type { NameSources } from './name-sources.ts';

const MAX_REPLY_BYTES = 2 ** 20;
const HEADERS = { accept: 'application/json', 'cache-control': 'no-cache' };
/** A server that asks for a longer wait is down for this run. */
const MAX_WAIT_MS = 30_000;
/** A connection that broke, as Node, undici and libp2p call it. */
const BROKEN_CONNECTION = new Set([
  'ECONNRESET',
  'EPIPE',
  'EAI_AGAIN',
  'UND_ERR_SOCKET',
  'ConnectionClosedError',
  'MuxerClosedError',
  'StreamResetError',
  'StreamStateError',
  'UnexpectedEOFError',
]);

async function getOnce(server: string, path: string, { network }: NameSources, signal: AbortSignal): Promise<Buffer> {
  if (server.startsWith('/')) {
    const [node, { getFromPeer }] = await Promise.all([network.node(), import('../ipfs/p2p/http.ts')]);
    const connection = await node.connect(parsePeer(server, '--name-server'), signal);
    return getFromPeer(connection, { path, headers: HEADERS, maxBytes: MAX_REPLY_BYTES, signal });
  }
  const response = await httpFetch(server + path, { headers: HEADERS, signal });
  if (!response.ok) throw new HttpError(response);
  return readBody(response, MAX_REPLY_BYTES);
}

function isBrokenConnection(error: unknown): boolean {
  if (!(error instanceof Error)) return false;
  return BROKEN_CONNECTION.has(errorCode(error) ?? error.name) || isBrokenConnection(error.cause);
}

/** How long to wait before asking again, or nothing if that is pointless. */
function waitAfter(error: unknown, attempt: number): number | undefined {
  const pause = Math.min(backOff(attempt), MAX_WAIT_MS);
  if (error instanceof HttpError) {
    const wait = Math.max(error.retryAfterMs ?? 0, pause);
    return error.mayPass && wait <= MAX_WAIT_MS ? wait : undefined;
  }
  // Silence costs a whole timeout each time, so it gets one more try only.
  if (error instanceof TimeoutError) return attempt === 0 ? pause : undefined;
  return isBrokenConnection(error) ? pause : undefined;
}

/** Gets `path` from a People Post server at a URL or a multiaddr, and asks again after a fault that may pass. */
export async function getFromServer(server: string, path: string, sources: NameSources): Promise<Buffer> {
  const { timeoutMs, retries, signal } = sources;
  for (let attempt = 0; ; attempt++) {
    try {
      return await withDeadline(timeoutMs, [signal], (deadline) => getOnce(server, path, sources, deadline));
    } catch (error) {
      const wait = attempt < retries ? waitAfter(error, attempt) : undefined;
      if (wait === undefined) throw error;
      await sleep(wait, undefined, { signal });
    }
  }
}
