import '../../src/lib/ipfs/p2p/polyfill.ts';
import { noise } from '@libp2p/noise';
import { tcp } from '@libp2p/tcp';
import { yamux } from '@libp2p/yamux';
import { createLibp2p } from 'libp2p';
import { describe, expect, onTestFinished, test } from 'vitest';
import { build } from '../../src/index.ts';
import { nameServer, newUser } from '../helpers/names.ts';
import { server } from '../helpers/rig.ts';
import { Workspace } from '../helpers/workspace.ts';

/** A peer on loopback that answers each HTTP request with the text that `reply` gives. */
async function peerServer(reply, protocol = '/http/1.1') {
  const node = await createLibp2p({
    addresses: { listen: ['/ip4/127.0.0.1/tcp/0'] },
    transports: [tcp()],
    connectionEncrypters: [noise()],
    streamMuxers: [yamux()],
  });
  onTestFinished(() => node.stop());
  const requests = [];
  await node.handle(protocol, (stream) => {
    stream.addEventListener('message', ({ data }) => {
      requests.push(Buffer.from(data.subarray()).toString());
      const text = reply(requests.length);
      if (text === undefined) return;
      stream.send(Buffer.from(text));
      stream.close().catch(() => {});
    });
  });
  return { address: node.getMultiaddrs()[0].toString(), requests };
}

const userJson = (root) => JSON.stringify({ data: { user: { root_cid: root } } });
const ok = (body) => `HTTP/1.1 200 OK\r\n\r\n${body}`;

async function blog() {
  const space = new Workspace();
  const { id } = await newUser();
  const root = await space.archive.blog({ posts: await space.posts(1), uuid: id });
  const from = [await space.car(root)];
  return { space, id, root, run: (source, options) => build({ ...space.folders, source, from, ...options }) };
}

describe('a server over libp2p', () => {
  test('resolves an id as the app shows it, after a 503', async () => {
    const { id, root, run } = await blog();
    const { address, requests } = await peerServer((n) => (n === 1 ? 'HTTP/1.1 503 Busy\r\n\r\n' : ok(userJson(root))));
    expect((await run(`@${id}`, { nameServer: address })).root).toBe(root);
    expect(requests.map((text) => text.split('\r\n')[0])).toEqual(Array(2).fill(`GET /api/user/get?id=${id} HTTP/1.1`));
    expect(requests[0]).toMatch(/connection: close/i);
  });

  test.each([
    ['an oversized reply', ok('x'.repeat(2 ** 21)), /sent more than/],
    ['a reply that is not HTTP', 'hello\r\n\r\n', /Parse Error/],
    ['a reply cut short', 'HTTP/1.1 200 OK\r\ncontent-length: 99\r\n\r\n{', /aborted/],
    ['silence', undefined, /gave no root.* 1 s/],
  ])('fails with the cause on %s', async (_name, text, message) => {
    const { run } = await blog();
    const { address } = await peerServer(() => text);
    await expect(run('@sample', { nameServer: address, timeout: '1s', retries: 0 })).rejects.toThrow(message);
  });

  test('says what is wrong with an address', async () => {
    const { id, run } = await blog();
    const { address } = await peerServer(() => '', '/other/1.0.0');
    const failure = (given) =>
      run('@sample', { nameServer: given }).catch((error) => `${error.message} ${error.remedy}`);
    expect(await failure(address)).toMatch(/does not speak \/http\/1.1/);
    expect(await failure(address.replace(/\w+$/, id))).toMatch(/peer_id_file/);
    expect(await failure(address.replace(/\/p2p.*/, ''))).toMatch(/lacks the server's id.*operator/);
    for (const given of [id, `@${id}`, `/p2p/${id}`]) expect(await failure(given)).toMatch(/an id alone.*operator/);
  });
});

describe('a server over HTTP', () => {
  test('is asked again after a broken connection and a 503, and its Retry-After is kept', async () => {
    const { id, root, run } = await blog();
    const times = [];
    const { url } = await server((request, response) => {
      times.push(Date.now());
      if (times.length === 1) request.socket.destroy();
      else if (times.length === 2) response.writeHead(503, { 'retry-after': '1' }).end();
      else response.end(userJson(root));
    });
    expect((await run(id, { nameServer: url, retries: 2 })).root).toBe(root);
    expect(times[2] - times[1]).toBeGreaterThan(950);
  });

  test.each([
    [503, {}, 2],
    [503, { 'retry-after': '3600' }, 1],
    [403, {}, 1],
  ])('that answers %i %o is asked %i times', async (status, headers, count) => {
    const { run } = await blog();
    const { url, requests } = await server((_request, response) => response.writeHead(status, headers).end());
    await expect(run('@sample', { nameServer: url, retries: 1 })).rejects.toThrow(`HTTP ${status}`);
    expect(requests).toHaveLength(count);
  });

  test('whose root or posts are out of reach says what to ask its operator for', async () => {
    const { space, id, run } = await blog();
    const elsewhere = await new Workspace().archive.post('Held elsewhere');
    const partial = await space.archive.blog({ posts: [elsewhere], uuid: id });
    const from = [await space.car(partial)];
    for (const root of [elsewhere, partial]) {
      const { url } = await nameServer({ [id]: root });
      const { remedy } = await run(id, { nameServer: url, from }).catch((error) => error);
      expect(remedy).toContain(`Ask the operator of ${url} for that node's TCP address`);
    }
  });
});
