import dns from 'node:dns/promises';
import fs from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { build, pack, publish } from '../../src/index.ts';
import { judgeRecord } from '../../src/lib/names/records.ts';
import { nameServer, newUser } from '../helpers/names.ts';
import { server } from '../helpers/rig.ts';
import { Workspace } from '../helpers/workspace.ts';

const HOUR = 3_600_000;

/** A user whose blog was at edition 5 and sequence 9, and who then began again with no edition. */
async function restoredKey() {
  const space = new Workspace();
  const user = await newUser();
  const before = await space.archive.blog({ uuid: user.id, edition: 5 });
  const after = await space.archive.blog({ uuid: user.id, profile: { nickname: 'Sample, restored' } });
  const follower = await space.archive.blog({ idols: [{ id: user.id }] });
  const records = {
    before: await user.sign(`/ipfs/${before}`, 9),
    after: await user.sign(`/ipfs/${after}`, 0, 2 * HOUR),
  };
  const served = { record: records.before };
  const router = await server((_request, response) => response.end(served.record));
  const options = { ...space.folders, from: [await space.car(before)], router: [router.url] };
  const run = (source, more = {}) => build({ ...options, source, ...more });
  return { space, user, before, after, follower, records, served, router, run };
}

describe('a restarted sequence', () => {
  test('is named, accepted once, and not undone by the old record', async () => {
    const { user, before, after, records, served, run } = await restoredKey();
    await run(user.id);
    served.record = records.after;
    expect(await run(user.id)).toMatchObject({
      root: before,
      warnings: [expect.stringMatching(/restarted the sequence.*--accept-older-record/)],
    });
    expect((await run(user.id, { acceptOlderRecord: true })).root).toBe(after);
    expect(await run(user.id)).toMatchObject({ root: after, warnings: [] });
    served.record = records.before;
    expect((await run(user.id)).root).toBe(after);
  });

  test('of a followed user is named and accepted once', async () => {
    const { follower, records, served, run } = await restoredKey();
    const warningsOf = async (more = {}) => (await run(follower, { withFollows: true, ...more })).warnings.join(' ');
    await warningsOf();
    expect(await warningsOf({ offline: true })).toMatch(/--offline\. Their last known root is used/);
    served.record = records.after;
    expect(await warningsOf()).toMatch(/Followed user.*restarted the sequence/);
    expect(await warningsOf({ acceptOlderRecord: true })).toMatch(/accepted in place of edition 5/);
    expect(await warningsOf()).toBe('');
  });

  test('is suspected without an expiry to compare only once it has lasted', () => {
    const answer = { sequence: '1', value: '/ipfs/b', expires: 99 * HOUR };
    const first = judgeRecord(answer, { sequence: '9', value: '/ipfs/a' }, false, 0);
    const second = judgeRecord(answer, first.record, false, HOUR);
    expect(second.warning).toMatchObject({ code: 'stale-answer', message: expect.stringMatching(/stale answer/) });
    expect(judgeRecord(answer, second.record, false, 24 * HOUR).warning.message).toMatch(/over a day.*restarted/);
    expect(judgeRecord({ ...answer, sequence: '9' }, second.record, false).record.staleSince).toBeUndefined();
  });
});

describe('offline', () => {
  test('a known name builds from its last root, an unknown one fails, and nobody is asked', async () => {
    const { space, user, before, router, run } = await restoredKey();
    const names = await nameServer({ sample: before });
    const resolveTxt = vi.spyOn(dns.Resolver.prototype, 'resolveTxt').mockResolvedValue([[`dnslink=/ipns/${user.id}`]]);
    onTestFinished(() => resolveTxt.mockRestore());
    const asked = () => router.requests.length + names.requests.length + resolveTxt.mock.calls.length;
    const offline = (source) => run(source, { nameServer: names.url, offline: true });
    const lastRoot = { root: before, warnings: [expect.stringContaining('last known root')] };

    for (const source of ['@sample', 'blog.example.com']) await run(source, { nameServer: names.url });
    const askedOnline = asked();
    for (const source of ['@sample', 'blog.example.com']) expect(await offline(source)).toMatchObject(lastRoot);
    for (const source of ['@other', 'other.example.com', (await newUser()).id])
      await expect(offline(source)).rejects.toThrow(/never built from it/);

    // The history as 0.1.0 wrote it.
    const file = space.path('state', fs.readdirSync(space.folders.state)[0]);
    const { format, subject, users } = JSON.parse(fs.readFileSync(file, 'utf8'));
    fs.writeFileSync(file, JSON.stringify({ format, subject, records: {}, users }));
    expect(await offline(`ipns://${user.id}`)).toMatchObject(lastRoot);
    expect(asked()).toBe(askedOnline);
  });

  test('publish and pack refuse every target but a CAR file', async () => {
    const space = new Workspace();
    const source = space.path('posts');
    fs.mkdirSync(source);
    fs.writeFileSync(`${source}/2020-01-01-sample.md`, '# Sample\n');
    const { url, requests } = await server((_request, response) => response.end());
    const options = { ...space.folders, source, offline: true, car: space.path('out.car') };
    for (const command of [publish, pack])
      for (const target of [{ kubo: url }, { kubo: url, ipns: 'key' }, { pinService: [url] }])
        await expect(command({ ...options, ...target })).rejects.toMatchObject({
          name: 'UsageError',
          message: expect.stringContaining('--offline forbids'),
        });
    await pack(options);
    expect(fs.existsSync(options.car)).toBe(true);
    expect(requests).toEqual([]);
  });
});
