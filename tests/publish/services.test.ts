import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { publisher } from '../helpers/pin-hosts.ts';
import { server } from '../helpers/rig.ts';

/** A pinning service written from the specification, which gives one result a page. */
async function fakeService() {
  const service = { pins: [], outcome: 'pinned', log: [], tokens: new Set() };
  let serial = 0;
  service.add = (pin, status = 'queued') =>
    service.pins[
      service.pins.push({
        requestid: `r${++serial}`,
        status,
        created: new Date(serial * 1000).toISOString(),
        pin,
        delegates: [],
      }) - 1
    ];
  const { url } = await server(async (request, response) => {
    const { pathname, searchParams: query } = new URL(request.url, 'http://service');
    const send = (status, body) => response.writeHead(status).end(JSON.stringify(body));
    const found = service.pins.find(({ requestid }) => pathname === `/pins/${requestid}`);
    service.tokens.add(request.headers.authorization);
    if (service.outcome === 'refused')
      return send(401, { error: { reason: 'UNAUTHORIZED', details: `bad ${request.headers.authorization}` } });
    if (request.method === 'GET' && found)
      return send(200, Object.assign(found, { status: found.status === 'queued' ? 'pinning' : service.outcome }));
    if (request.method === 'GET') {
      const all = service.pins
        .filter(({ pin, created }) => pin.cid === query.get('cid') && created < (query.get('before') ?? '9'))
        .reverse();
      return send(200, { count: all.length, results: all.slice(0, 1) });
    }
    service.log.push(`${request.method} ${pathname}`);
    service.pins = service.pins.filter((pin) => pin !== found);
    send(202, request.method === 'POST' ? service.add(JSON.parse(await text(request))) : undefined);
  });
  return Object.assign(service, { url });
}

describe('a fake pinning service', () => {
  test("is polled, and loses our old pin only after it has the new one, and never anyone else's", async () => {
    const service = await fakeService();
    const run = await publisher({ pinService: [service.url] });
    const first = await run(1);
    for (const name of ['theirs', 'also theirs']) service.add({ cid: first.site, name }, 'pinned');
    expect((await run(1)).targets[0].status).toBe('unchanged');
    const second = await run(2);
    expect(service.log).toEqual(['POST /pins', 'POST /pins', 'DELETE /pins/r1']);
    expect(service.pins.map(({ pin, status }) => [pin.cid, pin.name, status])).toEqual([
      [first.site, 'theirs', 'pinned'],
      [first.site, 'also theirs', 'pinned'],
      [second.site, 'blog', 'pinned'],
    ]);
  });

  test.each([
    ['failed', /could not pin it/],
    ['pinning', /still pinning/],
  ])(
    'that ends up %s keeps the old pin while another service finishes, and its request is replaced',
    async (outcome, message) => {
      const [bad, good] = [await fakeService(), await fakeService()];
      const run = await publisher({ pinService: [bad.url, good.url], pinTimeout: '2s' });
      const first = await run(1);
      bad.outcome = outcome;
      const error = await run(2).catch((thrown) => thrown);
      expect(error.report.targets).toMatchObject([
        { status: 'failed', error: expect.stringMatching(message) },
        { status: 'published' },
      ]);
      expect(bad.pins[0]).toMatchObject({ status: 'pinned', pin: { cid: first.site } });
      bad.outcome = 'pinned';
      const third = await run(3);
      expect(bad.log.slice(2)).toEqual(['POST /pins/r2', 'DELETE /pins/r1']);
      expect(bad.pins.map(({ pin }) => pin.cid)).toEqual([third.site]);
    },
  );

  test('gets its own token only, and cannot get it into a report', async () => {
    onTestFinished(() => vi.unstubAllEnvs());
    const services = [await fakeService(), Object.assign(await fakeService(), { outcome: 'refused' })];
    const names = services.map(({ url }) => `PINPRESS_PIN_TOKEN_127_0_0_1_${new URL(url).port}`);
    vi.stubEnv('PINPRESS_PIN_TOKEN', 'plain-s3cret');
    vi.stubEnv(names[0], 'first-s3cret');
    vi.stubEnv(names[1], 'second-s3cret');
    await expect((await publisher({ pinService: [services[1].url] }))(1)).rejects.toThrow(names[1]);
    const error = await (await publisher({ pinService: services.map(({ url }) => url) }))(1).catch((thrown) => thrown);
    expect(services.map(({ tokens }) => [...tokens])).toEqual([['Bearer first-s3cret'], ['Bearer second-s3cret']]);
    expect(error.message).toContain(`check ${names[1]}`);
    expect(error.message + JSON.stringify(error.report)).not.toContain('s3cret');
  });
});
