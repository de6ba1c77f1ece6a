import fc from 'fast-check';
import Parser from 'rss-parser';
import { describe, expect, test } from 'vitest';
import { POSTS_PER_BATCH } from '../../src/lib/config/batch-sizes.ts';
import { paginate } from '../../src/lib/site/plan/paginate.ts';
import { sitemapJobs } from '../../src/lib/site/plan/sitemap.ts';
import { planned, textsOf } from '../helpers/plan.ts';
import { Workspace } from '../helpers/workspace.ts';

const siteUrl = 'https://blog.example/';
const keysOf = (plan) => new Map([...plan.pages, ...plan.files].map(({ id, key }) => [id, key]));
const locations = (xml) => [...xml.matchAll(/<loc>(.*?)<\/loc>/g)].map(([, url]) => url);

function changedJobs(before, after) {
  const oldKeys = keysOf(before);
  return [...keysOf(after)].filter(([id, key]) => oldKeys.get(id) !== key).map(([id]) => id);
}

async function blogOf(count) {
  const space = new Workspace();
  return { archive: space.archive, posts: await space.posts(count) };
}

describe('the plan', () => {
  test('has a page for each post, and no path twice, even where titles are the same', async () => {
    const { archive, posts } = await blogOf(3);
    posts.push(await archive.post('Twin', 'One #walks'), await archive.post('Twin', 'Two'));
    const plan = await planned(archive, { posts });
    const ids = [...plan.pages, ...plan.files].map(({ id }) => id);
    expect(new Set(ids).size).toBe(ids.length);
    expect(ids.filter((id) => id.startsWith('posts/'))).toHaveLength(5);
    expect(ids).toEqual(expect.arrayContaining(['index.html', '404.html', 'tags/walks/index.html', 'pinpress.json']));
  });

  test('changes the key of a batch of pages exactly when it changes one of their jobs', async () => {
    const { archive, posts } = await blogOf(2 * POSTS_PER_BATCH + 1);
    const batchesOf = async (parts) => (await planned(archive, parts)).pageBatches;
    const jobKeys = (batch) => JSON.stringify(batch?.jobs());
    const before = await batchesOf({ posts });
    const changedPostBatches = async (parts) => {
      const changed = (await batchesOf(parts)).filter((batch) => {
        const old = before.find(({ id }) => id === batch.id);
        expect(batch.key === old?.key).toBe(jobKeys(batch) === jobKeys(old));
        return batch.key !== old?.key;
      });
      return changed.filter(({ id }) => id.startsWith('posts')).length;
    };
    const other = await archive.post('Another', 'Words');
    expect(await changedPostBatches({ posts: [...posts, other] })).toBe(1);
    expect(await changedPostBatches({ posts: posts.with(POSTS_PER_BATCH, other) })).toBe(2);
    expect(await changedPostBatches({ posts: posts.with(POSTS_PER_BATCH - 1, other) })).toBe(2);
    const comments = [{ type: 'ARTICLE', cid: other }];
    expect(await changedPostBatches({ posts, marks: [[posts[5], { comments }]] })).toBe(1);
  });

  test('refuses a navigation link that leads nowhere', async () => {
    const { archive, posts } = await blogOf(1);
    const withLink = (href) => planned(archive, { posts }, { nav: [{ label: 'Link', href }] });
    await expect(withLink('/absent/')).rejects.toThrow(/"Link" leads to absent\/index.html/);
    expect((await withLink('/about/')).site.nav.at(-1).label).toBe('Link');
  });
});

describe('keys', () => {
  test('are the same for the same posts', async () => {
    const [one, other] = [await blogOf(12), await blogOf(12)];
    const plans = [
      await planned(one.archive, { posts: one.posts }),
      await planned(other.archive, { posts: other.posts }),
    ];
    expect(keysOf(plans[1])).toEqual(keysOf(plans[0]));
    expect(plans[1].siteKey).toBe(plans[0].siteKey);
  });

  test('change for a new post, its neighbour and the newest lists, and not for older pages', async () => {
    const { archive, posts } = await blogOf(33);
    const before = await planned(archive, { posts: posts.slice(0, -1) }, { pageSize: 5 });
    const after = await planned(archive, { posts }, { pageSize: 5 });
    const changed = changedJobs(before, after);
    expect(after.siteKey).toBe(before.siteKey);
    expect(changed.filter((id) => id.startsWith('posts/'))).toHaveLength(2);
    expect(changed.filter((id) => id.startsWith('page/'))).toEqual(['page/6/index.html']);
    expect(changed).toEqual(expect.arrayContaining(['index.html', 'feeds']));
  });

  test('of the whole site change with its name', async () => {
    const { archive, posts } = await blogOf(1);
    const named = async (nickname) => (await planned(archive, { posts, profile: { nickname } })).siteKey;
    expect(await named('One')).not.toBe(await named('Two'));
  });
});

describe('pagination', () => {
  const pagesOf = (count, size) => paginate('', [...Array(count).keys()], size, { page: (number) => `Page ${number}` });
  const forAnyList = (check) => fc.assert(fc.property(fc.nat(60), fc.integer({ min: 1, max: 9 }), check), { seed: 1 });

  test('shows each item once, newest first, on a front page that is full', () =>
    forAnyList((count, size) => {
      const pages = pagesOf(count, size);
      expect(pages.flatMap(({ items }) => items.toReversed())).toEqual([...Array(count).keys()]);
      expect(pages.at(-1).path).toBe('');
      expect(pages.at(-1).items).toHaveLength(Math.min(count, size));
    }));

  test('changes only the front page and the last numbered one for a new item', () =>
    forAnyList((count, size) => {
      const settled = pagesOf(count, size).slice(0, -2);
      expect(pagesOf(count + 1, size).slice(0, settled.length)).toEqual(settled);
    }));
});

describe('feeds', () => {
  test('hold the twenty newest posts, under ids that no setting changes', async () => {
    const { archive, posts } = await blogOf(22);
    const atomAt = async (url) => {
      const texts = await textsOf((await planned(archive, { posts }, { siteUrl: url })).files);
      return (await new Parser().parseString(texts['atom.xml'])).items;
    };
    const [here, moved] = [await atomAt(siteUrl), await atomAt('https://moved.example/')];
    expect(here.map(({ title }) => title)).toEqual(Array.from({ length: 20 }, (_, age) => `Post ${21 - age}`));
    expect(moved[0].link).toMatch(/^https:\/\/moved\.example\/posts\//);
    expect(new Set(here.map(({ id }) => id)).size).toBe(20);
    expect(moved.map(({ id }) => id)).toEqual(here.map(({ id }) => id));
  });

  test.each([
    [{}, ['atom.xml']],
    [{ siteUrl }, ['atom.xml', 'feed.json', 'rss.xml', 'sitemap.xml']],
  ])('with the settings %j are in %j', async (settings, expected) => {
    const { archive, posts } = await blogOf(1);
    const paths = Object.keys(await textsOf((await planned(archive, { posts }, settings)).files));
    expect(paths.filter((path) => /\.xml$|^feed/.test(path)).sort()).toEqual(expected);
  });
});

describe('the sitemap', () => {
  const postPages = (count) => Array.from({ length: count }, (_, n) => ({ id: `posts/${n}/index.html` }));

  test('lists pages by their URLs, without the 404 page', async () => {
    const pages = ['index.html', '404.html', 'tags/茶/index.html'].map((id) => ({ id }));
    const texts = await textsOf(sitemapJobs(siteUrl, pages));
    expect(locations(texts['sitemap.xml'])).toEqual([siteUrl, `${siteUrl}tags/%E8%8C%B6/`]);
  });

  test('of a large site is in parts, of which a new post changes one', async () => {
    const [before, after] = [4100, 4101].map((count) => ({ pages: [], files: sitemapJobs(siteUrl, postPages(count)) }));
    const { 'sitemap.xml': index, ...parts } = await textsOf(after.files);
    expect(locations(index)).toEqual(Object.keys(parts).map((path) => siteUrl + path));
    expect(new Set(Object.values(parts).flatMap(locations)).size).toBe(4101);
    expect(changedJobs(before, after)).toEqual(['sitemap-posts-3.xml']);
  });
});
