import dns from 'node:dns';
import { afterEach, expect, test, vi } from 'vitest';
import { freePort } from '../../scripts/rig/servers.ts';
import { makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { KuboRpc } from '../../src/lib/ipfs/kubo-rpc.ts';
import { gatewayAt } from '../../src/lib/ipfs/sources/gateway.ts';
import { kuboAt } from '../../src/lib/ipfs/sources/kubo.ts';
import { request as send } from '../../src/lib/net/http-client.ts';
import { proxyFor } from '../../src/lib/net/proxy.ts';
import { loadUndici, viaPublicAddress } from '../../src/lib/net/transports.ts';
import { server } from '../helpers/rig.ts';

const { cid, bytes } = makeBlock(RAW, Buffer.from('{"Version":"1"}'));
const ask = (remote) => remote.fetchBlock(cid, 999, AbortSignal.timeout(30_000));
const get = (url, transport?) => send(url, { maxBytes: 999, transport });

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

function useProxy(url) {
  for (const name of ['http_proxy', 'https_proxy']) vi.stubEnv(name, url);
  vi.stubEnv('no_proxy', '');
}

test("Node's global dispatcher stays Node's own", async () => {
  const undici = await loadUndici();
  expect(undici.getGlobalDispatcher()).not.toBeInstanceOf(undici.Agent);
});

test.each([
  ['http://a.test', '', 'plain'],
  ['https://a.test', '', 'secure'],
  ['http://127.0.0.2', '', undefined],
  ['http://[::1]', '', undefined],
  ['http://x.ipfs.localhost', '', undefined],
  ['http://a.test', '*', undefined],
  ['http://b.a.test', 'c.test, .A.test', undefined],
  ['http://ba.test', 'a.test', 'plain'],
  ['https://a.test', 'a.test:443', undefined],
  ['http://a.test', 'a.test:443', 'plain'],
  ['http://10.1.2.3', '10.0.0.0/8', undefined],
])('%s with NO_PROXY=%s goes by %s', (url, NO_PROXY, host) => {
  expect(proxyFor(url, { HTTP_PROXY: 'plain:1', https_proxy: 'http://secure:2', NO_PROXY })?.hostname).toBe(host);
});

test('gateways and both Kubo clients use a proxy that knows no CONNECT, and loopback does not', async () => {
  const logins = new Set();
  const proxy = await server((request, response) => {
    logins.add(request.headers['proxy-authorization']);
    request.resume().on('end', () => response.end(bytes));
  });
  const local = await server((_request, response) => response.end('direct'));
  useProxy(proxy.url.replace('//', '//me:pw@'));
  expect(await ask(gatewayAt('http://gateway.test', { publicOnly: false }))).toEqual(bytes);
  expect(await ask(kuboAt('http://kubo.test/api/v0'))).toEqual(bytes);
  expect(await new KuboRpc('http://kubo.test/api/v0', { timeoutMs: 30_000 }).one('version')).toEqual({ Version: '1' });
  expect(String((await get(local.url)).body)).toBe('direct');
  expect(proxy.requests.map((url) => new URL(url).host)).toEqual(['gateway.test', 'kubo.test', 'kubo.test']);
  expect([...logins]).toEqual([`Basic ${btoa('me:pw')}`]);
});

test('a dead proxy is named', async () => {
  useProxy(`http://127.0.0.1:${await freePort()}`);
  await expect(get('https://gateway.test')).rejects.toThrow('nothing is listening at the proxy');
});

test('a redirect to CID.ipfs.localhost is followed', async () => {
  const gateway = await server(({ headers: { host } }, response) =>
    host.startsWith(`${cid}.ipfs.localhost:`)
      ? response.end(bytes)
      : response.writeHead(301, { location: `http://${cid}.ipfs.${host}/?format=raw` }).end(),
  );
  expect(await ask(gatewayAt(gateway.url.replace('127.0.0.1', 'localhost'), { publicOnly: false }))).toEqual(bytes);
});

test("a stranger's gateway cannot lead to this machine by literal, name or redirect", async () => {
  const secret = await server((_request, response) => response.end(bytes));
  // The proxy stands in for a public host, which is never dialled.
  const proxy = await server((_request, response) => response.writeHead(302, { location: secret.url }).end());
  const { port } = new URL(secret.url);
  const loopback = [{ address: '127.0.0.1', family: 4 }];
  vi.spyOn(dns, 'lookup').mockImplementation((_host, _options, callback) => callback(null, loopback));
  useProxy('');
  for (const host of ['127.0.0.1', '[::ffff:127.0.0.1]', 'localhost', 'x.localhost', 'inside.test']) {
    await expect(ask(gatewayAt(`http://${host}:${port}`, { publicOnly: true }))).rejects.toThrow();
  }

  useProxy(proxy.url);
  vi.spyOn(dns.promises, 'lookup').mockImplementation(async (host) =>
    host === 'outside.test' ? [{ address: '1.2.3.4', family: 4 }] : loopback,
  );
  await expect(get('http://inside.test', viaPublicAddress)).rejects.toThrow('inside.test is not a public address');
  await expect(get('http://outside.test', viaPublicAddress)).rejects.toThrow(
    `127.0.0.1:${port} is not a public address`,
  );
  expect(proxy.requests).toEqual(['http://outside.test/']);
  expect(secret.requests).toEqual([]);
});
