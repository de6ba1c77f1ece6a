import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { MemoryArchive } from '../../scripts/rig/memory-archive.ts';
import { packed } from '../helpers/pack.ts';
import { planned, textsOf } from '../helpers/plan.ts';

const siteUrl = 'https://blog.example/';

async function planOf(articles, settings) {
  const archive = new MemoryArchive();
  const posts = await Promise.all(articles.map((article) => archive.post('Title', 'Text', article)));
  return planned(archive, { posts, uuid: undefined }, settings);
}

async function viewOf(article, settings) {
  const { pages } = await planOf([article], settings);
  return (await pages[0].page()).post;
}

const packOne = async (frontMatter, settings) => (await packed({ 'a.md': frontMatter }, settings)).articles[0];

describe('the day shown', () => {
  test.each([
    ['2020-12-31T22:00:00-05:00', {}, '31 December 2020'],
    ['2021-01-01 01:00 +0530', {}, '1 January 2021'],
    ['Dec 31, 2020 11 PM PST', {}, '31 December 2020'],
    ['1960-01-01T01:00:00+09:00', {}, '1 January 1960'],
    ['2020-12-31T22:00:00-05:00', { timeZone: 'UTC' }, '1 January 2021'],
  ])('for %s with %j is %s', async (date, settings, label) => {
    expect((await viewOf(await packOne(`---\ndate: ${date}\n---\n`), settings)).date.label).toBe(label);
  });

  test('is as written in TOML, and where only the packing had a zone', async () => {
    const toml = await packOne('+++\ndate = 2021-01-01T01:00:00+09:00\n+++\n');
    const zoned = await packOne('---\ndate: 2021-01-01\n---\n', { timeZone: 'Asia/Tokyo' });
    for (const article of [toml, zoned]) expect((await viewOf(article)).date.label).toBe('1 January 2021');
  });

  test("follows the offset in an app's date, and the URL does not", async () => {
    expect(await viewOf({ created_at: '2020-12-31T22:00:00-05:00' })).toMatchObject({
      href: expect.stringContaining('posts/2021/01/'),
      date: { label: '31 December 2020', iso: '2021-01-01T03:00:00Z' },
    });
  });

  test('ignores an impossible offset', async () => {
    expect((await viewOf({ created_at: '2021-01-01', created_offset: 1e300 })).date.label).toBe('1 January 2021');
  });

  test('differs for one moment in two zones', async () => {
    const { pages } = await planOf([{ created_at: '2020-12-31T22:00-05:00' }, { created_at: '2021-01-01T03:00Z' }]);
    const labels = await Promise.all(pages.slice(0, 2).map(async ({ page }) => (await page()).post.date.label));
    expect(labels.sort()).toEqual(['1 January 2021', '31 December 2020']);
  });
});

describe('an update', () => {
  test.each(['updated', 'lastmod', 'modified', 'last_modified_at', 'updatedDate', 'modDatetime'])(
    'is read from %s',
    async (key) => {
      const article = await packOne(`---\ndate: 2020-01-01\n${key}: 2020-05-06T23:00:00-04:00\n---\n`);
      expect((await viewOf(article)).updated).toEqual({ label: '6 May 2020', iso: '2020-05-07T03:00:00Z' });
    },
  );

  test('that cannot be read is a warning', async () => {
    const { articles, warnings } = await packed({ 'a.md': '---\nupdated: lately\n---\nText' });
    expect(articles).toHaveLength(1);
    expect(warnings).toMatchObject([
      { code: 'unreadable-date', file: 'a.md', line: 2, reason: expect.stringContaining('"lately"') },
    ]);
  });

  test.each(['2019-01-01', '2020-01-01T12:00Z'])('at %s is not shown on a post of 2020-01-01', async (updated_at) => {
    expect((await viewOf({ created_at: '2020-01-01', updated_at })).updated).toBeUndefined();
  });

  test('is in the feeds and the sitemap', async () => {
    const plan = await planOf([{ created_at: '2020-01-01', updated_at: '2020-05-06' }], { siteUrl });
    const texts = await textsOf(plan.files);
    expect(texts['atom.xml'].match(/<updated>2020-05-06T/g)).toHaveLength(2);
    expect(texts['atom.xml']).toContain('<published>2020-01-01T');
    expect(texts['rss.xml']).toContain('<atom:updated>2020-05-06T');
    expect(JSON.parse(texts['feed.json']).items[0].date_modified).toMatch(/^2020-05-06T/);
    expect(texts['sitemap.xml']).toContain('<lastmod>2020-05-06T00:00:00Z</lastmod>');
  });
});

describe('feed ids of a blog with no user id', () => {
  const early = { slug: 'early', created_at: '2020-01-01' };
  const late = { slug: 'late', created_at: '2027-06-01' };

  /** The feed's own id, then those of its entries, newest first. */
  async function idsOf(articles, settings) {
    const { 'atom.xml': atom } = await textsOf((await planOf(articles, settings)).files);
    return Array.from(atom.matchAll(/<id>(.*?)<\/id>/g), ([, id]) => id);
  }

  test('differ between two blogs', async () => {
    const ours = await idsOf([late], { siteUrl });
    const theirs = await idsOf([late], { siteUrl: 'https://other.example/' });
    expect(new Set([...ours, ...theirs]).size).toBe(4);
  });

  test('outlive an older post, a new date and a move', async () => {
    const before = await idsOf([late], { siteUrl });
    const moved = { siteUrl: 'https://other.example/', feedName: siteUrl };
    const after = await idsOf([early, { ...late, created_at: '2027-07-01' }], moved);
    expect(after.slice(0, 2)).toEqual(before);
  });

  test.each([
    [early, {}],
    [late, { feedNameSince: '2027-06-02' }],
  ])('of %j with %j are those of 0.1.0', async (article, settings) => {
    const [, id] = await idsOf([article], { siteUrl, ...settings });
    expect(id).toContain(createHash('sha256').update(`/${article.slug}`).digest('hex').slice(20, 32));
  });
});
