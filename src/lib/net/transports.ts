// Every HTTP request leaves through here, so that proxies and the rules for addresses hold for all of them.
import dns from 'node:dns';
import type { Dispatcher } from 'undici';
import { lazily } from '../support/concurrency.ts';
import { isPrivateLiteral, isPublicIp, publicLookup } from './addresses.ts';
import { BadReplyError, isConnectionRefused } from './errors.ts';
import { proxyFor } from './proxy.ts';

type Undici = typeof import('undici');
type RequestOptions = Pick<Dispatcher.RequestOptions, 'method' | 'headers' | 'body' | 'signal'>;

const REDIRECTS = [301, 302, 303, 307, 308];
const MAX_REDIRECTS = 5;

const proxyAgents = new Map<string, Dispatcher>();
let publicAgent: Dispatcher | undefined;

/** undici is slow to import, so only runs that use the network pay for it. */
export const loadHttpClient = lazily(async (): Promise<Undici> => {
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

/** Otherwise a dead proxy would be reported as a dead server. */
function blameProxy(error: unknown, url: string | URL): never {
  const proxy = isConnectionRefused(error) && proxyFor(url);
  throw proxy ? new Error(`nothing is listening at the proxy ${proxy.host}`) : error;
}

function fetchVia(dispatcher: Dispatcher, url: string | URL, init: RequestInit): Promise<Response> {
  return fetch(url, { ...init, dispatcher } as RequestInit).catch((error) => blameProxy(error, url));
}

/** `fetch`, through the proxy that the environment names. */
export async function httpFetch(url: string | URL, init: RequestInit = {}): Promise<Response> {
  return fetchVia(router(await loadHttpClient()), url, init);
}

/** Like `httpFetch`, for a caller that needs the reply's trailers. Only its signal limits the time. */
export async function httpRequest(url: string, options: RequestOptions): Promise<Dispatcher.ResponseData> {
  const undici = await loadHttpClient();
  return undici
    .request(url, { ...options, dispatcher: router(undici), headersTimeout: 0, bodyTimeout: 0 })
    .catch((error) => blameProxy(error, url));
}

async function publicRoute(url: URL): Promise<Dispatcher> {
  const refusal = new BadReplyError(`${url.host} is not a public address`);
  const isLocalName = /(^|\.)localhost\.?$/.test(url.hostname);
  if (!/^https?:$/.test(url.protocol) || isLocalName || isPrivateLiteral(url.hostname)) throw refusal;
  const undici = await loadHttpClient();
  const proxy = proxyFor(url);
  if (!proxy) {
    publicAgent ??= new undici.Agent({ connect: { lookup: publicLookup } });
    return publicAgent;
  }
  // The proxy picks the address, so all of them must be public.
  const found = await dns.promises.lookup(url.hostname.replace(/^\[(.*)\]$/, '$1'), { all: true });
  if (!found.every(({ address }) => isPublicIp(address))) throw refusal;
  return proxyAgent(undici, proxy);
}

/** Gets a URL that a stranger gave. Neither it nor a redirect may lead to this machine or its local network. */
export async function publicFetch(address: string, init: Pick<RequestInit, 'headers' | 'signal'>): Promise<Response> {
  let url = new URL(address);
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetchVia(await publicRoute(url), url, { ...init, redirect: 'manual' });
    const location = response.headers.get('location');
    if (!location || !REDIRECTS.includes(response.status)) return response;
    await response.body?.cancel();
    url = new URL(location, url);
  }
  throw new BadReplyError('redirects too many times');
}
