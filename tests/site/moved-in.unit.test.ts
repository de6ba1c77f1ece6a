import path from 'node:path';
import fc from 'fast-check';
import Parser from 'rss-parser';
import { describe, expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { readMovedArticle, readSiteIdentity } from '../../src/lib/archive/moved-in.ts';
import { ROOT } from '../../src/lib/content/html.ts';
import { planned, textsOf } from '../helpers/plan.ts';

/** Plans a blog of these articles, oldest first. Each is titled by its slug. */
async function planOf(articles, { site = undefined, settings = {}, themeFiles = [] } = {}) {
  const archive = new MemoryArchive();
  const posts = [];
  for (const { slug, content = 'Some words.', ...fields } of articles)
    posts.push(await archive.post(slug, content, { slug, format: 'markdown', created_at: 1.6e9, ...fields }));
  const plan = await planned(archive, { posts, site }, settings, themeFiles);
  const oldJobs = plan.files.filter(({ isAtOldUrl }) => isAtOldUrl);
  const page = (folder) => plan.pages.find(({ id }) => id === `${folder}index.html`).page();
  const warnings = plan.warnings.map(({ message }) => message);
  return { ...plan, warnings, page, oldJobs, old: await textsOf(oldJobs), texts: await textsOf(plan.files) };
}

const refreshOf = (html) => /content="0; url=(.*?)"/.exec(html)[1];

describe('an old URL', () => {
  test.each([
    ['2021/03/weir/', '2021/03/weir/index.html', '../../../posts/weir/'],
    ['weir.html', 'weir.html', './posts/weir/'],
    ['walks/weir', 'walks/weir/index.html', '../../posts/weir/'],
    ['v1.2/the weir.php', 'v1.2/the weir.php/index.html', '../../posts/weir/'],
    ['水坝/', '水坝/index.html', '../posts/weir/'],
    ['posts/old-weir/', 'posts/old-weir/index.html', '../../posts/weir/'],
    ['archive/2021/03/weir/', 'archive/2021/03/weir/index.html', '../../../../posts/weir/'],
    ['license/', 'license/index.html', '../posts/weir/'],
    ['Posts/Walks/Weir', 'posts/walks/weir/index.html', '../../../posts/weir/'],
  ])('%s is a page that leads to the post', async (url, file, href) => {
    const { old } = await planOf([{ slug: 'weir', old_urls: [url] }]);
    expect(Object.keys(old)).toEqual([file]);
    expect(refreshOf(old[file])).toBe(href);
    expect(old[file]).toContain(`rel="canonical" href="${href}"`);
  });

  test.each(
    `../up/ a/../../up /top/ a//b .git/config .well-known/x a\\b c:/x nul/ a./ CNAME _headers README.md _redirects index.html
    404.html a/ipfs-404.html index.html/a/ pinpress.json rss.xml sitemap.xml/a about/ About/ page/9/ tags/later/
    archive/2031/ pagefind/x media/0123456789abcdef0123.html posts/mill/ posts/Mill/ theme.html theme.html/a`.split(
      /\s+/,
    ),
  )('%s is refused, with a word', async (url) => {
    const articles = [{ slug: 'weir', old_urls: [url] }, { slug: 'mill' }];
    const { old, warnings } = await planOf(articles, { themeFiles: ['theme.html'] });
    expect(old).toEqual({});
    expect(warnings).toEqual([expect.stringContaining(JSON.stringify(url))]);
  });

  test("goes to the older of two posts, and needs no page where it is the post's own", async () => {
    const { old, warnings } = await planOf([
      { slug: 'weir', old_urls: ['w', 'w/', 'posts/weir/', 'posts/weir'] },
      { slug: 'mill', role: 'page', old_urls: ['w/index.html'] },
    ]);
    expect(Object.values(old).map(refreshOf)).toEqual(['../posts/weir/']);
    expect(warnings).toEqual([expect.stringMatching(/^1 old URL is not kept.*"w\/index.html"/)]);
  });

  test('never leaves the site, or clashes with another path on any file system', async () => {
    const name = fc.constantFrom(
      'a',
      'A',
      'é',
      'e\u0301',
      'a.html',
      'feed',
      'posts',
      'Posts',
      'p',
      '..',
      '',
      'index.html',
    );
    const urls = fc.array(fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join('/')));
    const holds = fc.asyncProperty(urls, urls, async (old_urls, feed_urls) => {
      const { pages, texts } = await planOf([{ slug: 'p', old_urls }], { site: { feed_urls } });
      const files = [...pages.map(({ id }) => id), ...Object.keys(texts)];
      const folders = files.flatMap((file) => [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index)));
      const folded = [...files, ...new Set(folders)].map((each) => each.normalize().toLowerCase());
      expect(new Set(folded).size).toBe(folded.length);
      for (const file of files) expect(path.posix.join('/out', file)).toBe(`/out/${file}`);
    });
    await fc.assert(holds, { seed: 1, numRuns: 60 });
  });

  test('is not written again for a new post', async () => {
    const weir = { slug: 'weir', old_urls: ['w/'] };
    const [before, after] = await Promise.all([planOf([weir]), planOf([weir, { slug: 'mill' }])]);
    expect(after.oldJobs.map(({ key }) => key)).toEqual([before.oldJobs[0].key]);
  });
});

test("a feed's old address serves a feed whose links hold from there", async () => {
  const feed_urls = ['blog/index.xml', 'feed/', 'rss.xml', 'atom.xml', 'feed.html'];
  const { old, warnings } = await planOf([{ slug: 'weir' }], { site: { feed_urls } });
  expect(Object.keys(old)).toEqual(['blog/index.xml', 'feed', 'rss.xml']);
  expect((await new Parser().parseString(old['blog/index.xml'])).items[0].link).toBe('../posts/weir/');
  expect(warnings).toEqual([expect.stringContaining('"feed.html"')]);

  const hosted = await planOf([{ slug: 'weir' }], { site: { feed_urls, url: 'https://blog.example/x' } });
  expect(Object.keys(hosted.old)).toEqual(['blog/index.xml', 'feed']);
  expect(hosted.old['blog/index.xml']).toMatch(/<rss.*<link>https:\/\/blog.example\/x\/posts\/weir\//s);
});

describe("the root's site", () => {
  const site = { language: 'zh_TW', url: 'https://old.example', time_zone: 'Pacific/Auckland', authors: ['Sample A'] };

  test('gives the language, address, zone and authors', async () => {
    const plan = await planOf([{ slug: 'weir' }, { slug: 'mill', authors: ['Sample B'] }], { site });
    expect(plan.site).toMatchObject({ language: 'zh', contentLanguage: 'zh-TW' });
    expect((await plan.page('')).meta).toMatchObject({ lang: 'zh-TW', canonical: 'https://old.example/' });
    expect((await plan.page('posts/weir/')).post).toMatchObject({
      authors: ['Sample A'],
      date: { label: expect.stringContaining('14') },
    });
    const { items } = await new Parser().parseString(plan.texts['rss.xml']);
    expect(items.map(({ creator }) => creator)).toEqual(['Sample B', 'Sample A']);
    for (const file of ['atom.xml', 'feed.json'])
      expect(plan.texts[file]).toMatch(/Sample A.*Sample B|Sample B.*Sample A/s);
  });

  test('gives way to the settings', async () => {
    const settings = { language: 'en', siteUrl: 'https://new.example/', timeZone: 'UTC' };
    const plan = await planOf([{ slug: 'weir' }], { site, settings });
    expect((await plan.page('')).meta).toMatchObject({ lang: 'en', canonical: 'https://new.example/' });
    expect((await plan.page('posts/weir/')).post.date.label).toBe('13 September 2020');
  });

  test("names a post's language where its words do not", async () => {
    const articles = [
      { slug: 'pato', content: 'Kävelimme padolle aamulla.' },
      { slug: 'weir', content: 'It was a walk to the weir and the mill.' },
    ];
    const { page } = await planOf(articles, { site: { language: 'fi' } });
    expect([(await page('posts/pato/')).meta.lang, (await page('posts/weir/')).meta.lang]).toEqual(['fi', 'en']);
  });

  test('and an article lose only the values that are unfit, each with a report', () => {
    const reports = [];
    const report = (message) => reports.push(message);
    const bad = { language: '"><b>', url: 'javascript:1', time_zone: 'Moon/Base', authors: [{}, 'Sample A'] };
    expect(readSiteIdentity(bad, report)).toEqual({ authors: ['Sample A'] });
    const old_urls = ['a'.repeat(501), '\u0001', ...Array.from({ length: 200 }, (_, n) => `${n}/`)];
    expect(readMovedArticle({ role: 'king', old_urls }, report).oldUrls).toHaveLength(98);
    expect(reports).toHaveLength(6);
  });
});

test('pages and unlisted posts can be linked to, and are in no list', async () => {
  const links = '[a](../now/) [b](../quiet/) [c](../../tags/walks/) [d](../../tags/hush/)';
  const plan = await planOf(
    [
      { slug: 'weir', tags: ['Walks'], content: links },
      { slug: 'me', role: 'about', content: `I walk. ${links}`, old_urls: ['about/', 'about.html'] },
      { slug: 'quiet', role: 'unlisted', tags: ['hush'], old_urls: ['quiet/'] },
      ...['now', 'b', 'c', 'd', 'e'].map((slug) => ({ slug, role: 'page' })),
      { slug: 'mill' },
    ],
    { settings: { siteUrl: 'https://blog.example/' } },
  );
  expect(plan.site.nav.slice(3).map(({ label }) => label)).toEqual(['now', 'b', 'c', 'd']);
  expect((await plan.page('')).cards.map(({ title }) => title)).toEqual(['mill', 'weir']);
  expect((await plan.page('posts/mill/')).older.label).toBe('weir');
  expect((await plan.page('posts/quiet/')).meta.noindex).toBe(true);
  expect(JSON.parse(plan.texts['feed.json']).items).toHaveLength(2);
  expect(plan.texts['sitemap.xml']).toContain('posts/now/');
  expect(plan.texts['sitemap.xml'] + plan.texts['pinpress.json']).not.toContain('quiet');
  expect([refreshOf(plan.old['about.html']), plan.warnings]).toEqual(['./about/', []]);

  const { text, pages, counts } = await plan.page('about/');
  expect([pages.length, counts[0].count]).toEqual([5, 2]);
  const hrefs = [...text.html.matchAll(/href="(.*?)"/g)].map(([, href]) => href.replace(ROOT, ''));
  expect(hrefs).toEqual(['posts/now/', 'posts/quiet/', 'tags/walks/']);
});
