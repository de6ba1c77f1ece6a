import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { build } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { endsSegment } from '../../src/lib/search/build/segments.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { Circle, said } from '../helpers/circle.ts';
import { picture } from '../helpers/rig.ts';
import { snapshot, tempDir, Workspace, writeFiles } from '../helpers/workspace.ts';

// So that a small blog has many batches, and a change often falls on the edge of one.
vi.mock('../../src/lib/config/batch-sizes.ts', () => ({ POSTS_PER_BATCH: 3, JOBS_PER_BATCH: 4 }));

const GAZETTE = path.join(PACKAGE_DIR, 'examples', 'theme-gazette');
const pick = (list, n) => list[n % list.length];
/** Some clash with each other, with a feed or with a post that may come. */
const OLD_URLS = ['a.html', 'a.html/', 'old/b', 'Old/c', 'posts/slug-1/', 'posts/moved/', 'feed/d'];
const SITES = [
  undefined,
  { language: 'fi', feed_urls: ['feed/', 'rss.xml'] },
  { url: 'https://old.example/', authors: ['Sample'], feed_urls: ['old/index.xml'] },
  { language: 'zh-TW', time_zone: 'America/Adak' },
];

async function newPost({ archive }, n) {
  const attachments =
    n % 5 === 0
      ? [
          {
            type: 'image/png',
            cid: await archive.file(
              await picture(10 + (n % 50), 10)
                .png()
                .toBuffer(),
            ),
          },
        ]
      : [];
  const fields = {
    attachments,
    created_at: n % 7 ? 1.5e9 + n * 1e5 : undefined,
    slug: n % 3 ? undefined : `slug-${n % 4}`,
    role: pick([undefined, undefined, 'page', undefined, 'unlisted', undefined, 'about', undefined], n >> 1),
    authors: n % 5 === 1 ? [`Author ${n}`] : undefined,
    old_urls: [pick(OLD_URLS, n), `${2000 + (n % 3)}/${n}/`],
    ...(n % 2 && { format: 'markdown', tags: [`tag${n % 5}`] }),
  };
  return archive.post(
    n % 4 ? `Title ${n}` : '',
    `${n % 6 ? 'Words' : '中文'} #tag${n % 3} [link](../slug-${n % 4}/) [tag](../../tags/tag${n % 4}/) ${'more '.repeat(n % 200)}`,
    fields,
  );
}

const STEPS = {
  add: async (blog, n) => blog.posts.push(await newPost(blog.space, n)),
  async addMany(blog, n) {
    for (let count = 0; count < 9; count++) blog.posts.push(await newPost(blog.space, n + count));
  },
  remove: ({ posts }, n) => posts.splice(n % posts.length, 1),
  backDate: async ({ posts, space }, n) => posts.splice(n % posts.length, 0, await newPost(space, n + 2000)),
  edit: async ({ posts, space }, n) => posts.splice(n % posts.length, 1, await newPost(space, n + 3000)),
  reorder: ({ posts }, n) => posts.push(...posts.splice(n % posts.length, 1)),
  like: async ({ marks, posts, space }, n) =>
    marks.set(n % 2 ? pick(posts, n) : await space.archive.post('Theirs', `${n}`), { like: n % 5 > 0 }),
  comment: async ({ marks, posts, space }, n) =>
    marks.set(pick(posts, n), { comments: [{ type: 'ARTICLE', cid: await newPost(space, n + 5000) }] }),
  async follow({ posts, space }, n) {
    const comment = await space.archive.post('', `A friend's words, ${n}`);
    await space.follow(`friend-${n % 2}`, [[pick(posts, n), { like: n % 3 > 0, ...said(comment) }]]);
  },
  unfollow: ({ space }, n) => delete space.roots[`friend-${n % 2}`],
  loseCacheEntries({ cache }, n) {
    const entries = listFiles(cache).filter((file) => file.startsWith('entries/'));
    const isLost = (file, index) => index % 20 === n % 20 && fs.statSync(path.join(cache, file)).size < 10_000;
    for (const file of entries.filter(isLost)) fs.rmSync(path.join(cache, file));
  },
  profile: (blog, n) =>
    Object.assign(blog.profile, n % 2 ? { nickname: `Name ${n}` } : { brief_introduction: `About ${n}` }),
  identity: (blog, n) => Object.assign(blog, { site: pick(SITES, n) }),
  loseRecord: ({ space, posts }) => {
    fs.rmSync(path.join(space.out, 'pinpress.json'));
    posts.pop();
  },
  setting: ({ settings, posts }, n) =>
    Object.assign(
      settings,
      pick(
        [
          { pageSize: 3 },
          { pageSize: 7 },
          { siteUrl: 'https://a.example/' },
          { siteUrl: undefined },
          { timeZone: 'Pacific/Auckland' },
          { language: 'zh' },
          { accent: '#08f' },
          { description: `${n}` },
          { hide: [pick(posts, n)] },
        ],
        n,
      ),
    ),
  theme: ({ settings }) => Object.assign(settings, { theme: settings.theme ? undefined : GAZETTE }),
  deleteFile: ({ space }, n) => fs.rmSync(path.join(space.out, pick(space.files(), n))),
  deleteFolder: ({ space }, n) =>
    fs.rmSync(path.join(space.out, pick(['posts', 'pagefind', 'assets', 'tags'], n)), { recursive: true }),
  editFile({ space }, n) {
    const file = path.join(space.out, pick(space.files(), n));
    const { atime, mtime, size } = fs.statSync(file);
    fs.writeFileSync(file, Buffer.alloc(size, '!'));
    fs.utimesSync(file, atime, mtime);
  },
  strayFile: ({ space }, n) => writeFiles(space.out, { [`posts/stray-${n}/index.html`]: 'stray' }),
};

test('after any history, a rebuild equals a cold build byte for byte', async () => {
  // Shared by all runs so that the theme is compiled once; everything else that is cached is kept by output folder.
  const themeCache = tempDir();
  await new Workspace().build({}, { theme: GAZETTE, cache: themeCache });
  const copyOfCache = () => {
    const dir = tempDir();
    fs.cpSync(themeCache, dir, { recursive: true });
    return dir;
  };
  const history = fc.array(fc.tuple(fc.constantFrom(...Object.keys(STEPS)), fc.nat(999)), {
    minLength: 12,
    maxLength: 12,
  });
  await fc.assert(
    fc.asyncProperty(history, async (steps) => {
      const space = new Circle();
      const cache = copyOfCache();
      const blog = {
        space,
        cache,
        posts: await space.posts(14),
        marks: new Map(),
        profile: {},
        settings: { pageSize: 5 },
      };
      await space.build({ posts: blog.posts }, { cache });
      for (const [name, n] of steps) {
        await STEPS[name](blog, n);
        const options = await space.options({ ...blog, marks: [...blog.marks], foldSize: 8 }, blog.settings);
        const cold = { out: tempDir(), cache: copyOfCache() };
        const [again, fresh] = await Promise.all([{ cache }, cold].map((folders) => build({ ...options, ...folders })));
        expect(snapshot(space.out)).toEqual(snapshot(cold.out));
        expect(again.changes.files).toBe(fresh.changes.files);
        expect([again.site, again.problems, again.warnings]).toEqual([fresh.site, fresh.problems, fresh.warnings]);
      }
      expect(space.deadLinks()).toEqual([]);
    }),
    { seed: 3, numRuns: 10, endOnFailure: true },
  );
});

test('one new post fetches three blocks and leaves old pages alone; no change touches nothing', async () => {
  const space = new Workspace();
  const posts = await space.posts(3101);
  const stamps = () => new Map(space.files().map((file) => [file, fs.statSync(path.join(space.out, file)).ctimeMs]));
  await space.build({ posts: posts.slice(0, -1) });
  const before = stamps();
  const report = await space.build({ posts });
  const after = stamps();
  const touched = [...after.keys()].filter((file) => after.get(file) !== before.get(file));
  expect(report.fetched).toBe(3);
  expect(touched.filter((file) => file.startsWith('posts/'))).toHaveLength(2);
  expect(touched.length).toBeLessThan(30);

  expect(await space.build({ posts })).toMatchObject({
    site: report.site,
    fetched: 0,
    changes: { written: 0, removed: 0 },
  });
  expect(stamps()).toEqual(after);
  fs.rmSync(path.join(space.out, space.files(/^posts/)[0]));
  expect(await space.build({ posts })).toMatchObject({ site: report.site, changes: { written: 1 } });

  // A rebuild looks over a folder this large in a thread.
  const whole = snapshot(space.out);
  const [edited, deleted] = space.files(/^posts/);
  await space.build({ posts: posts.slice(0, -1) });
  writeFiles(space.out, { [edited]: 'Edited', 'posts/stray.html': 'Stray' });
  fs.rmSync(path.join(space.out, deleted));
  await space.build({ posts });
  expect(snapshot(space.out)).toEqual(whole);
});

test('search segments are few, and sealed ones never move', () => {
  const ends = (total) =>
    Array.from({ length: total }, (_, index) => index + 1).filter((position) => endsSegment(position, total));
  expect(ends(10_001)).toEqual([2048, 4096, 6144, 8192, 9984, 10_000, 10_001]);
  expect(ends(2048)).toEqual([2048]);
});
