import { expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { readArticle } from '../../src/lib/archive/article.ts';
import { readRoot } from '../../src/lib/archive/root.ts';
import { toTime } from '../../src/lib/archive/schemas.ts';
import { readerOver } from '../helpers/rig.ts';
import { snapshot, Workspace } from '../helpers/workspace.ts';

const archive = new MemoryArchive();
const TEXT = JSON.stringify({ title: 'Café 茶', content: 'a\nb' });

test.each([
  ['a byte-order mark', Buffer.from(`\ufeff${TEXT}`)],
  ['UTF-16LE', Buffer.from(`\ufeff${TEXT}`, 'utf16le')],
  ['UTF-16BE', Buffer.from(`\ufeff${TEXT}`, 'utf16le').swap16()],
  ['unmarked UTF-16', Buffer.from(TEXT, 'utf16le')],
  ['Windows line ends', Buffer.from(TEXT.replace('\\n', '\\r\\n'))],
])('an article with %s reads as the clean one', async (_name, bytes) => {
  expect(await readArticle(readerOver(archive), await archive.file(bytes))).toMatchObject({
    title: 'Café 茶',
    content: 'a\nb',
  });
});

test.each([
  [1_600_000_000.25, 1_600_000_000_250],
  [1_600_000_000_250, 1_600_000_000_250],
  ['1600000000', 1_600_000_000_000],
  ['2020-09-13T14:26:40+02:00', 1_600_000_000_000],
  ['2021-02-30', undefined],
  [1e30, undefined],
  [0, undefined],
  [null, undefined],
])('the date %j is %j', (written, time) => {
  expect(toTime(written)).toBe(time);
});

test('a root of another major version is refused by name, and an article is not taken for a root', async () => {
  await expect(readRoot(readerOver(archive), await archive.json({ version: '2.0', profile: {} }))).rejects.toThrow(
    /version "2.0"/,
  );
  await expect(readRoot(readerOver(archive), await archive.post('A post'))).rejects.toThrow(/not the root/);
  expect(
    await readRoot(readerOver(archive), await archive.json({ version: 1.7, profile: {}, posts: '', later: 1 })),
  ).toMatchObject({ posts: undefined });
});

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
