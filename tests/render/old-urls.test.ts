import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { launchChromium } from '../../scripts/rig/browser.ts';
import { preview, verify } from '../../src/index.ts';
import { serveUnderPrefix } from '../helpers/site.ts';
import { snapshot, tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const blogAt = async ({ archive }, ...old_urls) => ({
  posts: [await archive.post('The weir', '## Gates\n\nWords.', { slug: 'weir', format: 'markdown', old_urls })],
});

test("old URLs come and go in the output folder, and never cost a file of the user's", async () => {
  const space = new Workspace();
  await space.build(await blogAt(space, '2021/03/weir/', 'notes/weir/', 'a.html/'));
  writeFiles(space.out, { 'notes/mine.txt': 'Mine', 'mine.html': 'Mine' });
  fs.symlinkSync(tempDir(), space.path('out', 'linked'));

  const before = snapshot(space.out);
  for (const url of ['mine.html', 'notes/mine.txt', 'linked/weir/']) {
    await expect(space.build(await blogAt(space, url))).rejects.toThrow(/pinpress did not make/);
    expect(snapshot(space.out)).toEqual(before);
  }

  // Another cache, so that the site's record alone says what is ours.
  await space.build(await blogAt(space, 'a.html'), { cache: tempDir() });
  expect(space.files(/^(2021|notes|a\.html|mine)/)).toEqual(['a.html', 'mine.html', 'notes/mine.txt']);
  expect(fs.existsSync(space.path('out', '2021'))).toBe(false);
});

test('a site with an identity, pages and old URLs verifies, and its search leaves out unlisted posts', async () => {
  const space = new Workspace();
  const { posts } = await blogAt(space, 'w/');
  for (const role of ['page', 'unlisted']) posts.push(await space.archive.post(role, 'Words.', { slug: role, role }));
  const site = { language: 'fi', url: 'https://old.example/', time_zone: 'Asia/Tokyo', feed_urls: ['feed.xml'] };
  const source = await space.car({ posts, site });
  expect(await space.build({ posts, site })).toMatchObject({ posts: 1, problems: [], warnings: [] });
  const indexed = space.files(/\.pf_fragment$/).map((file) => gunzipSync(fs.readFileSync(space.path('out', file))));
  expect(indexed.join()).toContain('"title":"page');
  expect(indexed.join()).not.toContain('unlisted');
  expect(space.read('posts/unlisted/index.html')).toContain('content="noindex"');
  expect(space.deadLinks()).toEqual([]);
  const { cache, state } = space.folders;
  expect(await verify({ site: space.out, from: [source], cache, state })).toMatchObject({ differences: [] });
});

test.skipIf(!tools.chromium)('a browser follows an old URL, with its fragment, under any prefix', async () => {
  const space = new Workspace();
  const urls = ['2021/weir/', 'weir.html', 'walks/weir', '水 坝/'];
  await space.build(await blogAt(space, ...urls, 'Posts/Weir'));
  const [server, host] = await Promise.all([serveUnderPrefix(space.out), preview({ dir: space.out, port: 0 })]);
  const browser = await launchChromium(tools.chromium);
  try {
    const visit = async (home, url, end, javaScriptEnabled = true) => {
      const page = await browser.newPage({ javaScriptEnabled });
      await page.goto(`${home}${url}#gates`, { waitUntil: 'commit' });
      await page.waitForURL(home + end);
      expect(await page.textContent('h1')).toBe('The weir');
    };
    for (const url of urls) await visit(server.home, url, 'posts/weir/#gates');
    await visit(server.home, '2021/weir/', 'posts/weir/', false);
    await visit(host.url, 'Posts/Weir', 'posts/weir/#gates');
  } finally {
    await Promise.all([browser.close(), server.close(), host.close()]);
  }
});
