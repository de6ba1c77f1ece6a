import { expect, test } from 'vitest';
import { snapshot, Workspace } from '../helpers/workspace.ts';

test('loose spellings, and all three kinds of comment, reach the page', async () => {
  const space = new Workspace();
  const { archive } = space;
  const post = await archive.json({ title: 1984, content: 7 });
  const comments = [
    { type: 'request', cid: await archive.json({ want: { item: 'a ladder' } }) },
    { type: 'Audio', cid: await archive.file(Buffer.from('ID3\x03\0\0\0\0\0\0\xff\xfb\x90\0', 'latin1')) },
    { type: 'ARTICLE', cid: await archive.post('', 'First thought') },
  ];
  const posts = await archive.json([{ type: 'article', cid: `ipfs://${post}`, timestamp: '1600000000' }]);
  const report = await space.build(
    await archive.root({ profile: {}, posts, marks: await archive.marks([[post, { like: true, comments }]]) }),
  );
  expect(report).toMatchObject({ posts: 1, likes: 1, comments: 3, problems: [] });
  expect(space.page(post)).toMatch(/13 September 2020.*1984.*First thought.*<audio.*want\.item: a ladder/s);
});

test('malformed items are skipped and reported; --strict refuses them', async () => {
  const space = new Workspace();
  const bad = [
    await space.archive.file(Buffer.from('{"title":')),
    await space.archive.json([1]),
    await space.archive.post('Big', 'x'.repeat(5000)),
  ];
  const parts = { posts: [...bad, ...(await space.posts(2))] };
  const limits = { jsonBytes: 2000 };
  const report = await space.build(parts, { limits });
  expect(report.posts).toBe(2);
  expect(report.problems.map(({ cid, kind }) => [cid, kind])).toEqual(bad.sort().map((cid) => [cid, 'malformed']));
  await expect(space.build(parts, { limits, strict: true })).rejects.toThrow(/3 items are malformed/);
});

test('unavailable content never shrinks a site unless that is allowed, and is picked up when it returns', async () => {
  const space = new Workspace();
  const posts = await space.posts(4);
  await space.build({ posts: posts.slice(0, 2) });
  const before = snapshot(space.out);
  const { bytes } = space.archive.lose(posts[2]);
  await expect(space.build({ posts })).rejects.toMatchObject({ problems: [{ cid: posts[2], kind: 'unavailable' }] });
  expect(snapshot(space.out)).toEqual(before);

  expect((await space.build({ posts }, { allowMissing: true })).posts).toBe(3);
  expect(space.read('about/index.html')).toContain(posts[2]);
  await expect(space.build({ posts })).rejects.toThrow(/could not be fetched/);
  await space.archive.file(bytes);
  expect(await space.build({ posts }, { allowMissing: true })).toMatchObject({ posts: 4, problems: [] });
});
