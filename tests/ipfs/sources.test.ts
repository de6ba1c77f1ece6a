import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gatewayOver } from '../../scripts/rig/servers.ts';
import { build } from '../../src/index.ts';
import { server, startKubo } from '../helpers/rig.ts';
import { snapshot, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

async function smallBlog(count = 5) {
  const space = new Workspace();
  const posts = await space.posts(count);
  const root = await space.archive.blog({ posts });
  const run = (from, options = {}) => build({ ...space.folders, source: root, from, ...options });
  return { space, posts, root, run, honest: gatewayOver(space.archive.blocks) };
}

const FAULTS = {
  stalls: [() => {}, /no complete answer/],
  drips: [
    (_request, response) => {
      const timer = setInterval(() => response.write('x'), 20);
      response.on('close', () => clearInterval(timer));
    },
    /no complete answer/,
  ],
  resets: [(request) => request.socket.resetAndDestroy(), /ECONNRESET|closed/],
  'throttles for hours': [(_request, response) => response.writeHead(429, { 'retry-after': '7200' }).end(), /429/],
  'answers 502': [(_request, response) => response.writeHead(502).end(), /502/],
  'sends an HTML page with status 200': [
    (_request, response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<html>Sign in</html>'),
    /HTML page|do not match/,
  ],
  lies: [(_request, response) => response.end('{"posts":null}'), /do not match/],
  'cuts its reply short': [
    (_request, response) => response.writeHead(200, { 'content-length': 999 }).write('{', () => response.destroy()),
    /closed|terminated/,
  ],
  'never stops sending': [
    (_request, response) => {
      const more = () => response.destroyed || response.write(Buffer.alloc(65_536), () => setImmediate(more));
      more();
    },
    /sent more than/,
  ],
};

describe.each([
  ['gateway', ''],
  ['Kubo address', '/api/v0'],
])('a fake %s', (_kind, suffix) => {
  test.each(Object.keys(FAULTS))('that %s is named in the error, and failed over from', async (name) => {
    const [handler, reason] = FAULTS[name];
    const { space, run, honest } = await smallBlog();
    const [bad, good] = [await server(handler), await server(honest)];
    // A source that never finishes is waited out in full; the others need time to show their fault.
    const timeout = ['stalls', 'drips'].includes(name) ? '300ms' : '1500ms';
    const error = await run([bad.url + suffix], { timeout, retries: 1 }).catch((thrown) => thrown);
    expect(error.message).toContain(bad.url);
    expect(error.message).toMatch(reason);
    expect(fs.existsSync(space.out)).toBe(false);
    expect((await run([bad.url + suffix, good.url])).posts).toBe(5);
  });
});

test('Retry-After is waited out', async () => {
  const { run, honest } = await smallBlog();
  let opensAt;
  let early = 0;
  const gateway = await server((request, response) => {
    if (opensAt === undefined) {
      opensAt = Date.now() + 990;
      return response.writeHead(429, { 'retry-after': '1' }).end();
    }
    if (Date.now() < opensAt) early++;
    honest(request, response);
  });
  expect((await run([gateway.url])).posts).toBe(5);
  expect(early).toBe(0);
});

test('no more than `concurrency` requests are open at once', async () => {
  const { space, run } = await smallBlog(40);
  const slow = gatewayOver(space.archive.blocks, 30);
  let [open, most] = [0, 0];
  const gateway = await server((request, response) => {
    most = Math.max(most, ++open);
    response.on('finish', () => open--);
    slow(request, response);
  });
  await run([gateway.url], { concurrency: 4 });
  expect(most).toBe(4);
});

test('an interrupted build resumes, and a warm cache asks nothing', async () => {
  const { space, posts, run, honest } = await smallBlog(20);
  const gateway = await server(honest);
  const lost = space.archive.lose(posts[7]);
  await expect(run([gateway.url])).rejects.toMatchObject({ problems: [{ cid: posts[7], kind: 'unavailable' }] });
  await space.archive.file(lost.bytes);
  gateway.requests.length = 0;
  await run([gateway.url]);
  expect(gateway.requests).toEqual([`/ipfs/${posts[7]}?format=raw`]);
  await run([gateway.url], { out: space.path('elsewhere') });
  expect(gateway.requests).toHaveLength(1);
});

test('a source that dies half-way is given up on, not asked for every block', async () => {
  const { run, honest } = await smallBlog(600);
  const gateway = await server((request, response) =>
    gateway.requests.length < 20 ? honest(request, response) : response.writeHead(504).end(),
  );
  await expect(run([gateway.url], { retries: 0 })).rejects.toThrow(/could not be fetched/);
  expect(gateway.requests.length).toBeLessThan(200);
});

test('a gateway URL is its own source', async () => {
  const { space, root, honest } = await smallBlog();
  const gateway = await server(honest);
  expect((await build({ ...space.folders, source: `${gateway.url}/ipfs/${root}` })).root).toBe(root);
});

test('a CAR that is cut short or altered is named, and another source fills in', async () => {
  const { space, root, run } = await smallBlog();
  const whole = await space.car(root);
  const bytes = fs.readFileSync(whole);
  writeFiles(space.dir, {
    'short.car': bytes.subarray(0, -20),
    'altered.car': Buffer.from(bytes.toString('latin1').replace('post3', 'evil3'), 'latin1'),
    'not.car': 'hello',
  });
  await expect(run([space.path('not.car')])).rejects.toThrow(/not\.car is not a CAR file/);
  await expect(run([space.path('short.car')])).rejects.toThrow(/short\.car: the file is cut short/);
  await expect(run([space.path('altered.car')])).rejects.toMatchObject({
    problems: [{ message: expect.stringMatching(/altered\.car: its bytes do not match/) }],
  });
  expect((await run([space.path('altered.car'), whole])).posts).toBe(5);
});

test.skipIf(!tools.kubo)('real Kubo gives the same bytes by RPC, by gateway and as the default source', async () => {
  const kubo = await startKubo();
  const space = new Workspace();
  writeFiles(space.dir, { 'v0.json': JSON.stringify({ title: 'Old server', content: 'word '.repeat(500) }) });
  const v0 = await kubo.run(
    'add',
    '-Q',
    '--cid-version=0',
    '--raw-leaves=false',
    '--chunker=size-256',
    space.path('v0.json'),
  );
  fs.writeFileSync(
    space.path('v0.car'),
    Buffer.from(await (await fetch(`${kubo.gateway}/ipfs/${v0}?format=car`)).arrayBuffer()),
  );
  const attachments = [{ type: 'application/zip', cid: await space.archive.file(Buffer.alloc(2_500_000, 'abcdefg')) }];
  const root = await space.archive.blog({
    posts: [v0, ...(await space.posts(30)), await space.archive.post('File', '', { attachments })],
    foldSize: 8,
  });
  const car = await space.car(root);
  await kubo.run('dag', 'import', car);
  expect(v0).toMatch(/^Qm/);
  expect((await build({ ...space.folders, source: car, from: [space.path('v0.car')] })).posts).toBe(32);

  for (const from of [[`${kubo.api}/api/v0`], [`/ip4/127.0.0.1/tcp/${new URL(kubo.api).port}`], [kubo.gateway], []]) {
    const other = new Workspace();
    const { code } = await other.cli(['build', `ipfs://${root}`, ...from.flatMap((address) => ['--from', address])], {
      IPFS_PATH: kubo.repo,
    });
    expect(code).toBe(0);
    expect(snapshot(other.out)).toEqual(snapshot(space.out));
  }
});
