import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { KuboRpc } from '../../src/lib/ipfs/kubo-rpc.ts';
import { Network, NO_NETWORK } from '../../src/lib/ipfs/network.ts';
import { gatewayAt } from '../../src/lib/ipfs/sources/gateway.ts';
import { kuboAt } from '../../src/lib/ipfs/sources/kubo.ts';
import { lookUpIpns, recordStoresOf } from '../../src/lib/names/ipns.ts';
import { request } from '../../src/lib/net/http-client.ts';
import { ServiceApi } from '../../src/lib/publish/hosts/service/api.ts';
import { clusterApi } from '../../src/lib/publish/hosts/upload/cluster.ts';
import { kuboRpcApi } from '../../src/lib/publish/hosts/upload/kubo-rpc.ts';
import { poolOf } from '../helpers/fake-remotes.ts';
import { newUser } from '../helpers/names.ts';
import { server } from '../helpers/rig.ts';

const { cid, bytes } = makeBlock(RAW, Buffer.from('block'));
const user = await newUser();
const record = await user.sign(`/ipfs/${cid}`, 1n);
const access = { secretName: 'PINPRESS_TEST_TOKEN', timeoutMs: 30_000, retries: 1 };
const { signal } = new AbortController();
const pinStatus = JSON.stringify({ requestid: 'r', status: 'queued', pin: { cid: `${cid}` } });

/** Turns the first request away, and answers the others with `reply`. */
async function busyOnce(status, headers, reply = '') {
  const seen = [];
  const { url } = await server(async (incoming, response) => {
    seen.push({ body: await buffer(incoming), at: Date.now() });
    if (seen.length === 1) response.writeHead(status, headers).end('{"Message":"slow down"}');
    else response.end(reply);
  });
  return { url, seen };
}

const sourcesOf = (routers, endpoints = []) => ({
  network: new Network({ ...NO_NETWORK, routers }, {}, 1),
  endpoints,
  timeoutMs: 30_000,
});
const blockFrom = async (remote) => expect(await poolOf([remote]).fetch(cid, {})).toEqual(bytes);
const providersAt = async (url) => (await sourcesOf([url]).network.routers())[0].findProviders(cid, signal).next();

describe.each([429, 503])('after %i with Retry-After, it waits and asks again', (status) => {
  test.each([
    ['a gateway, for a block', bytes, (url) => blockFrom(gatewayAt(url, { publicOnly: false }))],
    [
      'a gateway, for a record',
      record,
      (address) => lookUpIpns(user.id, sourcesOf([], [{ kind: 'gateway', address }])),
    ],
    ['a router, for providers', '{}', providersAt],
    ['a router, for a record', record, (url) => lookUpIpns(user.id, sourcesOf([url]))],
    [
      'a router, to take a record',
      '',
      async (url) => (await recordStoresOf(user.id, sourcesOf([url])))[0].put(record, signal),
    ],
    ['Kubo, for a block', bytes, (url) => blockFrom(kuboAt(`${url}/api/v0`))],
    ['Kubo, for a command', '{}', (url) => new KuboRpc(url, access).one('id')],
    ['a provider, for an upload', '', (url) => kuboRpcApi(new KuboRpc(url, access), 30_000).sendPart(bytes)],
    ['Cluster, for an upload', '', (url) => clusterApi(url, access, 30_000).sendPart(bytes)],
    ['Cluster, for a pin', '{"peer_map":{}}', (url) => clusterApi(url, access, 30_000).nameOfPin(`${cid}`)],
    ['a pinning service, for a pin', pinStatus, (url) => new ServiceApi(url, access).add({ cid: `${cid}` })],
    ['a pinning service, for its state', pinStatus, (url) => new ServiceApi(url, access).get('r')],
  ])('%s', async (_name, reply, ask) => {
    const { url, seen } = await busyOnce(status, { 'retry-after': '1' }, reply);
    await ask(url);
    expect(seen).toHaveLength(2);
    expect(seen[1].at - seen[0].at).toBeGreaterThan(950);
  });
});

test('an upload that is a stream is sent whole again', async () => {
  const { url, seen } = await busyOnce(429, {});
  async function* upload() {
    yield Buffer.from('the whole file');
  }
  await request(url, { ...access, method: 'POST', upload, maxBytes: 99 });
  expect(seen.map(({ body }) => body.includes('the whole file'))).toEqual([true, true]);
});

test.each([
  ['a fault after which it may have arrived', 502, { 'retry-after': '1' }, {}],
  ['a 503 that names no time', 503, {}, {}],
  ['too long a wait', 429, { 'retry-after': '3600' }, {}],
  ['a 429, with no retries', 429, { 'retry-after': '1' }, { retries: 0 }],
])('a POST is not sent again after %s', async (_name, status, headers, options) => {
  const { url, seen } = await busyOnce(status, headers);
  await expect(request(url, { ...access, ...options, method: 'POST', maxBytes: 99 })).rejects.toMatchObject({ status });
  expect(seen).toHaveLength(1);
});

test('a stop ends the wait, with its own reason', async () => {
  const { url } = await busyOnce(429, { 'retry-after': '50' });
  const stopped = request(url, { ...access, maxBytes: 99, signal: AbortSignal.timeout(300) });
  await expect(stopped).rejects.toMatchObject({ name: 'TimeoutError' });
});

test('a request with credentials follows no redirect', async () => {
  const { url, seen } = await busyOnce(307, { location: '/elsewhere' });
  await expect(request(url, { ...access, maxBytes: 99 })).rejects.toMatchObject({ status: 307 });
  expect(seen).toHaveLength(1);
});
