// The ways in which http-client.ts sends a request. These three follow the proxy that the environment names.
import dns from 'node:dns';
import type { Readable } from 'node:stream';
import type { Dispatcher } from 'undici';
import { lazily } from '../support/concurrency.ts';
import { isPrivateLiteral, isPublicIp, publicLookup, withoutBrackets } from './addresses.ts';
import { BadReplyError, ConnectionRefusedError, isConnectionRefused, type Reply } from './errors.ts';
import { proxyFor } from './proxy.ts';

type Undici = typeof import('undici');

interface Outgoing {
  method: string;
  headers: Record<string, string>;
  body: Uint8Array | string | Readable | null;
  signal: AbortSignal | null;
}

type Incoming = Omit<Reply, 'body'> & { body: AsyncIterable<Uint8Array> | Uint8Array[] | null };

/** Sends one request, once. Only a transport that reads the body itself needs `maxBytes`. */
export type Transport = (url: string, outgoing: Outgoing, maxBytes: number) => Promise<Incoming>;

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 5;

const proxyAgents = new Map<string, Dispatcher>();
let publicAgent: Dispatcher | undefined;

/** undici is slow to import, so only runs that use the network pay for it. */
export const loadUndici = lazily(async (): Promise<Undici> => {
  // undici installs its own global dispatcher where it finds none. This makes Node install the usual one first.
  new Headers();
  return (await import('undici')).default as unknown as Undici;
});

function proxyAgent(undici: Undici, proxy: URL): Dispatcher {
  // Only https:// is tunnelled, since many proxies refuse CONNECT to other ports.
  const agent = proxyAgents.get(proxy.href) ?? new undici.ProxyAgent({ uri: proxy.href, proxyTunnel: false });
  proxyAgents.set(proxy.href, agent);
  return agent;
}

/** Chooses the route for each request anew, since a redirect may lead to a host with another. */
function router(undici: Undici): Dispatcher {
  const dispatch: Dispatcher['dispatch'] = (options, handler) => {
    const url = new URL(String(options.origin));
    const proxy = proxyFor(url);
    if (proxy) return proxyAgent(undici, proxy).dispatch(options, handler);
    if (!url.hostname.endsWith('.localhost')) return undici.getGlobalDispatcher().dispatch(options, handler);
    // Not every system resolves these names, and Kubo gives each CID its own, which would cost a connection each.
    const headers = { ...(options.headers as Record<string, string>), host: url.host };
    url.hostname = 'localhost';
    return undici.getGlobalDispatcher().dispatch({ ...options, origin: url.origin, headers }, handler);
  };
  return Object.assign(new undici.Dispatcher(), { dispatch });
}

/** A dead proxy must not be reported as a dead server. */
function explainRefusal(error: unknown, url: string | URL): never {
  if (!isConnectionRefused(error)) throw error;
  const proxy = proxyFor(url);
  throw proxy ? new Error(`nothing is listening at the proxy ${proxy.host}`) : new ConnectionRefusedError(url);
}

function fetchVia(dispatcher: Dispatcher, url: string | URL, init: object): Promise<Response> {
  return fetch(url, { ...init, dispatcher } as RequestInit).catch((error) => explainRefusal(error, url));
}

/** Follows redirects, and takes compressed replies. */
export const viaFetch: Transport = async (url, outgoing) => fetchVia(router(await loadUndici()), url, outgoing);

/** Follows no redirect, and has no time limit of its own. Once the body is read, its trailers count as headers. */
export const viaUndici: Transport = async (url, outgoing) => {
  const undici = await loadUndici();
  // As `fetch` does, since some firewalls refuse a client with no name.
  const named = { ...outgoing, headers: { 'user-agent': 'node', ...outgoing.headers } };
  const { statusCode, headers, trailers, body } = await undici
    .request(url, { ...named, dispatcher: router(undici), headersTimeout: 0, bodyTimeout: 0 })
    .catch((error) => explainRefusal(error, url));
  return { status: statusCode, headers: { get: (name) => (trailers[name] ?? headers[name])?.toString() }, body };
};

async function publicRoute(url: URL): Promise<Dispatcher> {
  const refusal = new BadReplyError(`${url.host} is not a public address`);
  const isLocalName = /(^|\.)localhost\.?$/.test(url.hostname);
  if (!/^https?:$/.test(url.protocol) || isLocalName || isPrivateLiteral(url.hostname)) throw refusal;
  const undici = await loadUndici();
  const proxy = proxyFor(url);
  if (!proxy) {
    publicAgent ??= new undici.Agent({ connect: { lookup: publicLookup } });
    return publicAgent;
  }
  // The proxy picks the address, so all of them must be public.
  const found = await dns.promises.lookup(withoutBrackets(url.hostname), { all: true });
  if (!found.every(({ address }) => isPublicIp(address))) throw refusal;
  return proxyAgent(undici, proxy);
}

/** For a URL that a stranger gave. Neither it nor a redirect may lead to this machine or its local network. */
export const viaPublicAddress: Transport = async (address, outgoing) => {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetchVia(await publicRoute(url), url, { ...outgoing, redirect: 'manual' });
    const location = response.headers.get('location');
    if (!location || !REDIRECTS.includes(response.status)) return response;
    await response.body?.cancel();
    url = new URL(location, url);
  }
  throw new BadReplyError('redirects too many times');
};
