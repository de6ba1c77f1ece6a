import { expect, test } from 'vitest';
import { backup, build, verify, watch } from '../../src/index.ts';
import { nameServer, newUser } from '../helpers/names.ts';
import { picture } from '../helpers/rig.ts';
import { Workspace } from '../helpers/workspace.ts';

async function circle() {
  const space = new Workspace();
  const { archive } = space;
  const { id } = await newUser();
  const posts = await space.posts(2);
  const roots = {};
  const said = [];
  const icon = await archive.file(await picture(30, 30).png().toBuffer());
  const say = async (words) => {
    said.unshift({ type: 'ARTICLE', cid: await archive.post('', words) });
    roots[id] = await archive.blog({
      uuid: id,
      edition: said.length,
      profile: { nickname: 'Real Name', icon_cid: icon },
      marks: [[posts[0], { like: true, comments: said }]],
    });
  };
  await say('Lovely post');
  const root = await archive.blog({ posts, idols: [{ id, nickname: 'pet name' }] });
  const options = {
    ...space.folders,
    source: space.path('all.car'),
    withFollows: true,
    nameServer: (await nameServer(roots)).url,
    followTimeout: '1s',
  };
  const save = () => archive.save(options.source, root);
  const run = async (more = {}) => (await save()) && build({ ...options, ...more });
  return { space, id, posts, roots, said, say, save, options, run };
}

test("friends' likes and comments appear only when asked for, and can be hidden", async () => {
  const { space, id, posts, said, run } = await circle();
  await run({ withFollows: false });
  expect(space.page(posts[0])).not.toContain('Lovely');
  expect(await run()).toMatchObject({ likes: 0, comments: 0, following: 1, warnings: [] });
  expect(space.page(posts[0])).toMatch(/Liked by.*Real Name.*Comments.*<img.*Real Name.*Lovely post/s);
  expect(space.read('following/index.html')).toContain('Real Name');

  await run({ hide: [said[0].cid, posts[1]] });
  expect(space.page(posts[0])).toMatch(/^(?!.*Lovely).*Liked by/s);
  expect(space.pageFile(posts[1])).toBeUndefined();
  await run({ hide: [id] });
  expect(space.page(posts[0]) + space.read('following/index.html')).not.toMatch(/Real Name|pet name/);
});

test.each([
  ['does not answer', async () => 'stall'],
  ['is unknown', async () => undefined],
  ['has a root that no source has', () => new Workspace().archive.post('Elsewhere')],
  ['has a malformed root', ({ space }) => space.archive.file(Buffer.from('{'))],
  ['has a root of another version', ({ space }) => space.archive.json({ version: '2.0' })],
  ['goes back an edition', ({ space, id }) => space.archive.blog({ uuid: id, edition: 0 })],
  [
    'has marks that no source has',
    async ({ space, id }) =>
      space.archive.root({ uuid: id, edition: 5, profile: {}, marks: await new Workspace().archive.marks([]) }),
  ],
  [
    'has malformed marks',
    async ({ space: { archive }, id }) =>
      archive.root({ uuid: id, edition: 5, profile: {}, marks: await archive.json('broken') }),
  ],
  [
    'is enormous',
    async ({ space, id }) =>
      space.archive.blog({
        uuid: id,
        edition: 5,
        marks: (await new Workspace().posts(5000)).map((cid) => [cid, { like: true }]),
      }),
  ],
])('a friend who %s costs a warning, and their last known comments stay', async (_name, nextRoot) => {
  const group = await circle();
  const limits = { followBytes: 50_000 };
  await group.run({ limits });
  group.roots[group.id] = await nextRoot(group);
  for (const _round of [1, 2]) {
    const report = await group.run({ limits, strict: true });
    expect(report.warnings).toHaveLength(1);
    expect(group.space.page(group.posts[0])).toContain('Lovely post');
  }
});

test('a stale answer does not replace a backup with a smaller one, with or without a uuid in the root', async () => {
  const space = new Workspace();
  const { id } = await newUser();
  const posts = await space.posts(2);
  const [older, newer] = [await space.archive.blog({ edition: 1 }), await space.archive.blog({ edition: 2, posts })];
  const roots = { [id]: newer };
  const options = { ...space.folders, source: id, nameServer: (await nameServer(roots)).url, car: space.path('b.car') };
  const from = [await space.car(newer)];
  await backup({ ...options, from });
  roots[id] = older;
  expect(await backup({ ...options, from })).toMatchObject({ posts: 2, warnings: [expect.stringContaining('stale')] });
});

test('verify and backup hold after the friend has moved on', async () => {
  const { space, say, options, run } = await circle();
  const { site } = await run();
  const { car } = await backup({ ...options, car: space.path('backup.car') });
  await say('A later thought');
  expect((await verify({ site: space.out, from: [car], cache: space.path('empty') })).verified).toBe(true);
  expect((await build({ ...new Workspace().folders, source: car, withFollows: true })).site).toBe(site);
});

test("watch notices a friend's new comment when the owner's root is unchanged", async () => {
  const { space, posts, say, save, options } = await circle();
  const changes = [];
  const look = async () =>
    (await save()) && watch({ ...options, once: true, onCycle: ({ changed }) => changes.push(changed) });
  await look();
  await look();
  await say('A later thought');
  await look();
  expect(changes).toEqual([true, false, true]);
  expect(space.page(posts[0])).toMatch(/Lovely post.*A later thought/s);
});
