import { mf2 } from 'microformats-parser';
import { expect, test } from 'vitest';
import { gatewayOver } from '../../scripts/rig/servers.ts';
import { build } from '../../src/index.ts';
import { sitemapJobs } from '../../src/lib/site/plan/sitemap.ts';
import { server } from '../helpers/rig.ts';
import { Workspace } from '../helpers/workspace.ts';

test('the list pages show each post once, newest first, and every link leads to a file', async () => {
  const space = new Workspace();
  await space.build({ posts: await space.posts(23) }, { pageSize: 5, nav: [{ label: 'Likes', href: '/likes' }] });
  const pages = ['', 'page/4/', 'page/3/', 'page/2/', 'page/1/'].map((folder) => space.read(`${folder}index.html`));
  expect(
    pages
      .join('')
      .match(/(?<=Body of post)\d+/g)
      .map(Number),
  ).toEqual(Array.from({ length: 23 }, (_, index) => 22 - index));
  expect(space.deadLinks()).toEqual([]);
  await expect(space.build({}, { nav: [{ label: 'Gone', href: 'nowhere/' }] })).rejects.toThrow(
    /"Gone" leads to nowhere/,
  );
});

test("a post's URL depends on that post alone, and twins stay apart", async () => {
  const space = new Workspace();
  const twins = [await space.archive.post('CON: a/b?', 'one'), await space.archive.post('CON: a/b?', 'two')];
  await space.build({ posts: twins });
  const paths = twins.map((cid) => space.pageFile(cid));
  expect(paths[0]).toMatch(/^posts\/con-a-b-\w{8}\/index\.html$/);
  expect(paths[0]).not.toBe(paths[1]);
  await space.build({ posts: [...(await space.posts(3)), twins[1]] }, { timeZone: 'Asia/Tokyo' });
  expect(space.pageFile(twins[1])).toBe(paths[1]);
});

test('microformats describe the feed, the owner and the post', async () => {
  const space = new Workspace();
  const note = await space.archive.post('', 'Just a note. #walking', { created_at: 1_600_000_000 });
  await space.build({ posts: [note], profile: { nickname: 'Sample', brief_introduction: 'Hello' } });
  const [feed] = mf2(space.read('index.html'), { baseUrl: 'https://blog.example/' }).items;
  expect(feed).toMatchObject({
    type: ['h-feed'],
    properties: { author: [{ type: ['h-card'], properties: { name: ['Sample'], note: ['Hello'] } }] },
    children: [{ type: ['h-entry'] }],
  });
  const [entry] = mf2(space.page(note), { baseUrl: 'https://blog.example/' }).items;
  expect(entry.properties).toMatchObject({
    published: ['2020-09-13T12:26:40Z'],
    category: ['walking'],
    content: [{ value: 'Just a note. #walking' }],
  });
  expect(space.read('tags/walking/index.html')).toContain('Just a note.');
  expect(space.read('archive/2020/09/index.html')).not.toMatch(/untitled/i);
});

test('the interface follows most posts, and dates follow the time zone', async () => {
  const space = new Workspace();
  const created_at = Date.UTC(2020, 11, 31, 20) / 1000;
  const posts = [
    await space.archive.post('一', '今天很好', { created_at }),
    await space.archive.post('二', '明天也好'),
    await space.archive.post('مرحبا', 'ذهبنا إلى النهر'),
  ];
  await space.build({ posts }, { timeZone: 'Asia/Shanghai' });
  expect(space.page(posts[0])).toMatch(/<html lang="zh".*归档.*2021年1月1日/s);
  expect(space.page(posts[2])).toMatch(/<html lang="ar".*e-content[^>]*" lang="ar" dir="rtl"/s);
  await space.build({ posts }, { language: 'en' });
  expect(space.page(posts[0])).toContain('31 December 2020');
});

test('likes quote what can be fetched, and 10,000 that cannot stall neither this build nor the next', async () => {
  const space = new Workspace();
  const elsewhere = new Workspace();
  const found = await space.archive.post('Their title', 'Their **words**', { owner_id: 'them' });
  const marks = [...(await elsewhere.posts(10_000)), found].map((cid) => [cid, { like: true }]);
  const honest = gatewayOver(space.archive.blocks);
  const held = new Set();
  const gateway = await server(
    (request, response) => held.has(/\w{50,}/.exec(request.url)[0]) && honest(request, response),
  );
  const run = async (posts) => {
    const source = await space.archive.blog({ posts, marks, uuid: 'me' });
    for (const { cid } of space.archive.blocks.values()) held.add(cid.toString());
    gateway.requests.length = 0;
    return build({ ...space.folders, source, from: [space.path('quoted.car'), gateway.url], lookupBudget: '500ms' });
  };
  await space.archive.save(space.path('quoted.car'), found);
  expect(await run([])).toMatchObject({ likes: 10_001, problems: [] });
  expect(space.files(/^likes\//).filter((file) => space.read(file).includes('Their words'))).toHaveLength(1);
  await run(await space.posts(1));
  expect(gateway.requests).toHaveLength(3);
});

test('with a site URL there are canonical links, Open Graph and a sitemap; without, none', async () => {
  const space = new Workspace();
  const posts = await space.posts(1);
  await space.build({ posts }, { siteUrl: 'https://blog.example/sub' });
  const url = `https://blog.example/sub/${space.pageFile(posts[0]).replace('index.html', '')}`;
  expect(space.page(posts[0])).toContain(
    `<link rel="canonical" href="${url}"><meta property="og:url" content="${url}">`,
  );
  expect(space.read('sitemap.xml')).toContain(`<loc>${url}</loc>`);
  await space.build({ posts });
  expect(space.files(/^[^/]+$/)).toEqual([
    '404.html',
    '_redirects',
    'atom.xml',
    'favicon.svg',
    'index.html',
    'pinpress.json',
    'robots.txt',
  ]);
});

test('a sitemap of 60,000 URLs is split, and lists them all', async () => {
  const pages = Array.from({ length: 60_000 }, (_, index) => ({ id: `posts/${index}/index.html` }));
  const texts = await Promise.all(
    sitemapJobs('https://blog.example/', pages).map(async (job) => String((await job.files())[0].content)),
  );
  const counts = texts.slice(0, -1).map((text) => text.split('<url>').length - 1);
  expect(Math.max(...counts)).toBeLessThanOrEqual(50_000);
  expect(counts.reduce((sum, count) => sum + count)).toBe(60_000);
  expect(texts.at(-1).split('<sitemap>')).toHaveLength(counts.length + 1);
});
