import fs from 'node:fs';
import * as dagPb from '@ipld/dag-pb';
import fc from 'fast-check';
import { UnixFS } from 'ipfs-unixfs';
import { CID } from 'multiformats/cid';
import { expect, test } from 'vitest';
import { gatewayOver } from '../../scripts/rig/servers.ts';
import { backup, build, verify } from '../../src/index.ts';
import { DAG_PB, keyOf, makeBlock, RAW } from '../../src/lib/ipfs/cid.ts';
import { Circle, said } from '../helpers/circle.ts';
import { picture, server } from '../helpers/rig.ts';
import { snapshot, tempDir, Workspace } from '../helpers/workspace.ts';

const times = (count, make) => Promise.all(Array.from({ length: count }, (_, index) => make(index)));
const absent = (n) => new Workspace().archive.post(`absent ${n}`);

/** A file as older servers wrote it: one UnixFS node. */
function nodeFile({ blocks }, data) {
  const block = makeBlock(DAG_PB, dagPb.encode({ Data: new UnixFS({ type: 'file', data }).marshal(), Links: [] }));
  blocks.set(keyOf(block.cid), block);
  return block.cid;
}

async function ownersBlog(space, count = 6) {
  const { archive } = space;
  const notes = nodeFile(archive, Buffer.alloc(30_000, 'notes '));
  const attachments = [
    { type: 'text/plain', cid: notes.toString() },
    { type: 'image/png', cid: await archive.file(await picture(60, 40).png().toBuffer()) },
  ];
  const posts = [await archive.post('With files', 'Words', { attachments }), ...(await space.posts(count - 1))];
  const comment = await archive.post('', 'A word from the owner');
  const disguised = { type: 'text/plain', cid: CID.createV1(RAW, notes.multihash).toString() };
  return { posts, comment, attachments, disguised, parts: { posts, marks: [[posts[0], said(comment)]] } };
}

const withFiles = async ({ archive }, n, attachments) => said(await archive.post('', `files ${n}`, { attachments }));
const NAMES = ['constructor', '__proto__', 'toString', 'hasOwnProperty'];

/** Each gives marks, from a number that varies it. */
const TRICKS = {
  oddTypes: async (space, blog, n) => [
    [
      blog.posts[1],
      await withFiles(space, n, await times(4, async (k) => ({ type: NAMES[k], cid: await space.archive.json(k) }))),
    ],
    ...NAMES.map((name) => [name, { like: true, comments: [{ type: name, cid: name }] }]),
  ],
  async wideTable({ archive }, blog, n) {
    const table = `${'|a'.repeat(1000 + n)}|\n${'|-'.repeat(1000 + n)}|\n${'b\n'.repeat(2000)}`;
    return [[blog.posts[n % 6], said(await archive.post('', table))]];
  },
  async multiplied({ archive }, blog, n) {
    const hub = await archive.post('', `hub ${n}`);
    const replies = await times(20 + n, (k) => archive.post('', `reply ${n} ${k}`));
    return [...blog.posts.map((post) => [post, said(hub, blog.comment, blog.posts[0])]), [hub, said(hub, ...replies)]];
  },
  exhaustThenName: async (space, blog, n) => [
    [blog.posts[2], await withFiles(space, n, [...blog.attachments, blog.disguised])],
    ...(await times(6, async (k) => {
      const large = { type: 'application/zip', cid: await space.archive.file(Buffer.alloc(95_000, `${n} ${k}`)) };
      return [blog.posts[3], await withFiles(space, k, [large, ...blog.attachments])];
    })),
  ],
  disguise: async (space, blog, n) => [[blog.posts[5], await withFiles(space, n, [blog.disguised])]],
  async pixels(space, blog, n) {
    const cid = await space.archive.file(
      await picture(3000 + n, 3000)
        .png()
        .toBuffer(),
    );
    return [[blog.posts[4], await withFiles(space, n, [{ type: 'image/png', cid }])]];
  },
  async longFields({ archive }, blog, n) {
    const attachments = await times(30, () => ({ ...blog.attachments[1], name: '"'.repeat(n * 5) }));
    const fields = { attachments, lang: `en${'-ab'.repeat(n * 20)}`, created_at: 1e11 * n };
    return [[blog.posts[n % 6], said(await archive.post('"'.repeat(n * 30), '\ud800', fields))]];
  },
  async request({ archive }, blog, n) {
    const cid = await archive.json({ ['k'.repeat(20_000)]: Array(10_000 + n).fill(1) });
    return [[blog.posts[0], { comments: [{ type: 'REQUEST', cid }] }]];
  },
  async lostCopies(space, blog, n) {
    const thumbnails = await times(50, async (k) => ({ x: k, y: k, cid: await absent(k + n) }));
    const cid = await space.archive.json({ raw: await absent(n), thumbnails });
    return [[blog.posts[1], await withFiles(space, n, [{ type: 'image/jpeg', cid }])]];
  },
  lostComments: async (_space, blog, n) => [[blog.posts[2], said(...(await times(n % 40, absent)))]],
  litter: async (_space, blog, n) => [[blog.posts[3], { comments: Array(n * 10).fill(1) }]],
  likes: async (_space, blog) => blog.posts.map((post) => [post, { like: true }]),
};

const LIMITS = { followBytes: 400_000, followTextBytes: 100_000 };
const trick = fc.tuple(fc.constantFrom(...Object.keys(TRICKS)), fc.nat(200));
const anyJson = fc.array(fc.jsonValue({ maxDepth: 2 }), { maxLength: 3 });

test("whatever a followed user's archive holds, the owner's posts are whole and what is added is bounded", async () => {
  const ownPart = (html) => /<article.*?<\/footer>/s.exec(html)[0];
  const isPostPage = (file) => file.startsWith('posts/') && file.endsWith('.html');
  const holds = async (tricks, junk) => {
    const space = new Circle();
    const { archive } = space;
    const blog = await ownersBlog(space);
    await space.follow('honest', [[blog.comment, said(await archive.post('', 'An honest answer'))]]);
    await space.follow('stranger', []);
    await space.build(blog.parts, { limits: LIMITS });
    const before = { files: snapshot(space.out), size: space.size(), pages: blog.posts.map((cid) => space.page(cid)) };

    // One shard for each mark, so that marks on one post do not replace each other.
    const marks = (await Promise.all(tricks.map(([name, n]) => TRICKS[name](space, blog, n)))).flat();
    for (const value of junk) marks.push([blog.posts[0], said(await archive.json({ title: 'x', attachments: value }))]);
    const shards = await Promise.all(marks.map(async (mark, index) => [`s${index}`, await archive.marks([mark])]));
    const map = await archive.json({ marks: Object.fromEntries(shards) });
    const profile = { nickname: '<'.repeat(500), icon_cid: blog.disguised.cid };
    space.roots.stranger = await archive.root({ uuid: 'stranger', profile, marks: map });
    const options = await space.options(blog.parts, { limits: LIMITS, strict: true });
    const report = await build(options);

    expect(report.problems).toEqual([]);
    expect(JSON.parse(space.read('pinpress.json')).unavailable).toEqual([]);
    const after = snapshot(space.out);
    const isTheirs = (file) => isPostPage(file) || /^(pinpress\.json|following\/)/.test(file);
    for (const file of Object.keys(before.files))
      if (!isTheirs(file)) expect(after[file], file).toBe(before.files[file]);
    for (const [index, cid] of blog.posts.entries()) expect(space.page(cid)).toContain(ownPart(before.pages[index]));
    expect(space.page(blog.posts[0])).toMatch(/A word from the owner.*An honest answer/s);
    const media = space.files(/^media/).filter((file) => !(file in before.files));
    const mediaBytes = media.reduce((sum, file) => sum + fs.statSync(space.path('out', file)).size, 0);
    expect(mediaBytes).toBeLessThanOrEqual(LIMITS.followBytes);
    expect(space.size() - before.size - mediaBytes).toBeLessThanOrEqual(LIMITS.followTextBytes + 20_000);

    const fresh = () => ({ out: tempDir(), cache: tempDir() });
    expect((await build({ ...options, out: tempDir() })).site).toBe(report.site);
    const { car } = await backup({ ...options, ...fresh(), car: space.path('backup.car') });
    expect((await verify({ site: space.out, from: [car], ...fresh() })).differences).toEqual([]);
  };
  const examples = [[Object.keys(TRICKS).map((name) => [name, 7]), []]];
  await fc.assert(fc.asyncProperty(fc.array(trick, { minLength: 2, maxLength: 5 }), anyJson, holds), {
    seed: 11,
    numRuns: 10,
    examples,
    endOnFailure: true,
  });
});

test('at the default limits, the worst known archive fits in a 400 MB heap and adds under 9 MiB of pages', async () => {
  const space = new Circle();
  const { archive } = space;
  const blog = await ownersBlog(space, 100);
  await space.follow('stranger', []);
  await space.build(blog.parts);
  const before = space.size();
  const hub = await archive.post('', 'hub');
  const table = await archive.post('', `${'|a'.repeat(5000)}|\n${'|-'.repeat(5000)}|\n${'b\n'.repeat(8000)}`);
  const replies = await times(1000, (n) => archive.post('', `${n} ${'"'.repeat(3000)}`));
  await space.follow('stranger', [
    [hub, said(...replies)],
    ...blog.posts.map((post) => [post, said(hub)]),
    [blog.comment, said(table)],
  ]);
  const flood = await times(12, async (n) => [
    `s${n}`,
    await archive.marks([[hub, { comments: Array(2e6).fill(n % 10) }]]),
  ]);
  space.roots.flood = await archive.root({
    profile: {},
    marks: await archive.json({ marks: Object.fromEntries(flood) }),
  });

  const { source, nameServer } = await space.options(blog.parts);
  const { code, stderr } = await space.cli(['build', source, '--with-follows', '--name-server', nameServer], {
    NODE_OPTIONS: '--max-old-space-size=400',
  });
  expect(stderr).toMatch(/limits\.followTextBytes.*limits\.followBytes/s);
  expect(code).toBe(0);
  expect(space.size() - before).toBeLessThan(9 * 2 ** 20);
});

test('the answers to a comment are shown once, however many posts it is placed on', async () => {
  const space = new Circle();
  const blog = await ownersBlog(space, 3);
  const hub = await space.archive.post('', 'Placed everywhere');
  await space.follow('a', [
    ...blog.posts.map((post) => [post, said(hub)]),
    [hub, said(await space.archive.post('', 'Answered once'))],
  ]);
  await space.build(blog.parts);
  expect(space.everything().match(/Placed everywhere/g)).toHaveLength(3);
  expect(space.everything().match(/Answered once/g)).toHaveLength(1);
});

test('followComments keeps the newest comments, says so, and reads no others', async () => {
  const space = new Circle();
  const posts = await space.posts(1);
  const comments = await times(5, (n) => space.archive.post('', `Comment ${n}`));
  await space.follow('a', [[posts[0], said(...comments.toReversed())]]);
  const gateway = await server(gatewayOver(space.archive.blocks));
  const source = await space.archive.blog({ posts, idols: [{ id: 'a' }] });
  const report = await space.build({}, { source, from: [gateway.url], limits: { followComments: 2 } });
  expect(space.page(posts[0]).match(/Comment \d/g)).toEqual(['Comment 3', 'Comment 4']);
  expect(report.warnings).toEqual([expect.stringContaining('limits.followComments is 2')]);
  expect(comments.filter((cid) => gateway.requests.join().includes(cid))).toEqual(comments.slice(3));
});

test("once a user's files have used up followBytes, their older comments keep their text", async () => {
  const space = new Circle();
  const { archive } = space;
  const posts = await space.posts(1);
  const comments = await times(12, async (n) => {
    const cid = await archive.file(Buffer.alloc(20_000, `${n} `));
    return archive.post('', `Comment ${n}`, { attachments: [{ type: 'text/plain', cid }] });
  });
  await space.follow('a', [[posts[0], said(...comments)]]);
  const report = await space.build({ posts }, { limits: { followBytes: 200_000 } });
  expect(space.page(posts[0]).match(/Comment \d+/g)).toHaveLength(12);
  expect(space.files(/^media/)).toHaveLength(4);
  expect(report.warnings).toEqual([expect.stringContaining('their files are too large')]);
});

test('a picture with too many pixels for a stranger is not decoded', async () => {
  const space = new Circle();
  const posts = await space.posts(1);
  const cid = await space.archive.file(await picture(3000, 3000).png({ palette: true }).toBuffer());
  await space.follow('a', [[posts[0], await withFiles(space, 0, [{ type: 'image/png', cid }])]]);
  expect((await space.build({ posts }, { limits: { followBytes: 1e6 } })).warnings).toHaveLength(1);
  expect(space.files(/^media/)).toEqual([]);
  expect((await space.build({ posts })).warnings).toEqual([]);
  expect(space.files(/^media/)).toHaveLength(2);
});

test('comments that are slow to render use up followTextBytes sooner than plain ones of their length', async () => {
  const space = new Circle();
  const posts = await space.posts(1);
  const shownOf = async (text) => {
    await space.follow('a', [[posts[0], said(...(await times(20, (n) => space.archive.post('', `${n} ${text}`))))]]);
    await space.build({ posts }, { limits: { followTextBytes: 100_000 } });
    return space.page(posts[0]).match(/data-comment/g).length;
  };
  expect(await shownOf('word '.repeat(300))).toBe(20);
  expect(await shownOf('*a [b'.repeat(300))).toBeLessThan(5);
});

test('a file that a followed user failed to get is still fetched for the owner', async () => {
  const space = new Circle();
  const posts = await space.posts(1);
  const liked = await space.archive.post('Liked', 'A quotation', { owner_id: 'other' });
  await space.follow('a', [[posts[0], said(liked)]]);
  const honest = gatewayOver(space.archive.blocks);
  const gateway = await server((request, response) => {
    const isFirstForLiked =
      request.url.includes(liked) && gateway.requests.filter((url) => url.includes(liked)).length === 1;
    return isFirstForLiked ? response.writeHead(404).end() : honest(request, response);
  });
  const source = await space.archive.blog({ posts, idols: [{ id: 'a' }], marks: [[liked, { like: true }]] });
  const { warnings } = await space.build({}, { source, from: [gateway.url] });
  expect(warnings).toEqual([expect.stringContaining('A comment is unavailable')]);
  expect(space.read('likes/index.html')).toContain('A quotation');
});

test('a backup takes what was read of a followed user, and not every file that they name', async () => {
  const space = new Circle();
  const posts = await space.posts(1);
  const cid = await space.archive.file(Buffer.alloc(300_000, 'only named '));
  await space.follow('a', [[posts[0], { like: true, comments: [{ type: 'UNKNOWN', cid }] }]]);
  const { bytes } = await backup(await space.options({ posts }, { car: space.path('backup.car') }));
  expect(bytes).toBeLessThan(10_000);
});
