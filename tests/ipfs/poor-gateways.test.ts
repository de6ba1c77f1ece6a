import { expect, test } from 'vitest';
import { gatewayOver } from '../../scripts/rig/servers.ts';
import { build } from '../../src/index.ts';
import { fixedWindow, seeded, tokenBucket } from '../helpers/poor-gateways.ts';
import { server } from '../helpers/rig.ts';
import { snapshot, Workspace } from '../helpers/workspace.ts';

/** Builds a blog from a gateway and from its CAR, and compares. `fault` answers a request, or gives nothing. */
async function expectSameAsCar(count, fault) {
  const space = new Workspace();
  const posts = await space.posts(count);
  const root = await space.archive.blog({ posts });
  const honest = gatewayOver(space.archive.blocks);
  const gateway = await server((request, response) => fault(request, response, posts) || honest(request, response));
  const other = new Workspace();
  await build({ ...other.folders, source: root, from: [gateway.url.replace('127.0.0.1', 'localhost')] });
  await build({ ...space.folders, source: await space.car(root) });
  expect(snapshot(other.out)).toEqual(snapshot(space.out));
  return { requests: gateway.requests, posts };
}

test('30% of replies are 504, at 1,500 posts', async () => {
  const random = seeded(13);
  await expectSameAsCar(1500, (_request, response) => random() < 0.3 && response.writeHead(504).end());
});

test.each([
  ['a token bucket', tokenBucket],
  ['a fixed window', fixedWindow],
])('%s allows 50 requests a second', async (_name, limiter) => {
  const isAllowed = limiter(50);
  const { requests } = await expectSameAsCar(
    200,
    (_request, response) => !isAllowed() && response.writeHead(429).end(),
  );
  expect(requests.length).toBeLessThan(new Set(requests).size * 1.5);
});

test('one block answers 504 with a long Retry-After', async () => {
  let faults = 0;
  const { requests, posts } = await expectSameAsCar(
    40,
    ({ url }, response, posts) =>
      url.includes(posts[7]) && faults++ < 2 && response.writeHead(504, { 'retry-after': '600' }).end(),
  );
  expect(requests.filter((url) => url.includes(posts[7]))).toHaveLength(3);
});

test('a gateway on localhost redirects to CID.ipfs.localhost', async () => {
  await expectSameAsCar(20, (request, response) => {
    const { host } = request.headers;
    const [cid, subdomain] = host.split('.');
    if (subdomain !== 'ipfs') {
      const [, asked] = /^\/ipfs\/(\w+)/.exec(request.url);
      return response.writeHead(301, { location: `http://${asked}.ipfs.${host}/?format=raw` }).end();
    }
    request.url = `/ipfs/${cid}`;
  });
});
