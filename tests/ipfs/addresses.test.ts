import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import os from 'node:os';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { build } from '../../src/lib/commands/build.ts';
import { pack } from '../../src/lib/commands/pack.ts';
import { publish } from '../../src/lib/commands/publish.ts';
import { verify } from '../../src/lib/commands/verify.ts';
import { DAG_PB, makeBlock } from '../../src/lib/ipfs/cid.ts';
import { localGatewayPort } from '../../src/lib/ipfs/kubo-gateway.ts';

const CID = makeBlock(DAG_PB, Buffer.from('absent')).cid.toString();

async function listen(handler) {
  const server = http.createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return { server, url: `http://127.0.0.1:${server.address().port}` };
}

async function closedAddress() {
  const { server, url } = await listen(() => {});
  await once(server.close(), 'close');
  return url;
}

function workspace() {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-'));
  onTestFinished(() => fs.rmSync(dir, { recursive: true }));
  const [notes, out, cache, state] = ['notes', 'out', 'cache', 'state'].map((name) => path.join(dir, name));
  fs.mkdirSync(notes);
  fs.writeFileSync(path.join(notes, '2020-01-01-one.md'), '# One\n\nText.');
  return { notes, options: { out, cache, state, retries: 0 } };
}

test.each(['', '/api/v0'])('a --from URL%s where nothing listens says just that', async (suffix) => {
  const url = await closedAddress();
  const options = { ...workspace().options, from: [url + suffix] };
  const failure = { message: `Nothing is listening at ${url}.`, remedy: expect.stringContaining('ipfs daemon') };
  await expect(build({ ...options, source: CID })).rejects.toMatchObject(failure);
  await expect(verify({ ...options, site: CID })).rejects.toMatchObject(failure);
  await expect(publish({ ...options, source: CID, kubo: url })).rejects.toMatchObject(failure);
  const name = makeBlock(0x72, Buffer.from('key')).cid;
  await expect(build({ ...options, source: `/ipns/${name}` })).rejects.toMatchObject(failure);
});

test('a --kubo where nothing listens says so, with the remedy', async () => {
  const kubo = await closedAddress();
  const { notes, options } = workspace();
  await expect(pack({ ...options, source: notes, kubo })).rejects.toThrow(
    `nothing is listening at ${kubo} (start Kubo`,
  );
});

test.each(['', '2020-01-01-one.md'])('writing given as --from is sent to the place of the source %s', async (file) => {
  const { notes, options } = workspace();
  const from = path.join(notes, file);
  await expect(build({ ...options, source: CID, from: [from] })).rejects.toMatchObject({
    remedy: expect.stringContaining(`pinpress build ${from}`),
  });
});

test.each([
  [{ Value: '/ip4/127.0.0.1/tcp/9090' }, '9090'],
  [{ Value: ['/unix/gateway', '/ip6/::/tcp/81'] }, '81'],
  [{ Value: '/ip4/127.0.0.1/tcp/0' }, undefined],
  [{ Value: [] }, undefined],
  ['forbidden', undefined],
])('the gateway port of a node that answers %j is %s', async (reply, port) => {
  const { url } = await listen((_request, response) => response.end(JSON.stringify(reply)));
  expect(await localGatewayPort(url)).toBe(port);
});
