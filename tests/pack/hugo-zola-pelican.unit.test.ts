import { expect, test } from 'vitest';
import { HUGO, HUGO_URLS, header, PELICAN, PELICAN_URLS } from '../helpers/old-blogs.ts';
import { collected } from '../helpers/pack.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

async function read(files) {
  const { identity, posts, warnings, rules } = await collected(writeFiles(tempDir(), files));
  const byTitle = (key) => Object.fromEntries(posts.map((post) => [post.title, post[key]]));
  return {
    identity,
    warnings,
    rules,
    urls: byTitle('oldUrls'),
    roles: byTitle('role'),
    tags: byTitle('tags'),
  };
}

const toml = (title, more = '') => `+++\ntitle = "${title}"\n${more}\n+++\nText`;

test('a Hugo site keeps its name, addresses and pages, and nothing private', async () => {
  const { identity, urls, roles, rules } = await read(HUGO);
  expect(urls).toEqual(HUGO_URLS);
  expect(identity).toMatchObject({ title: 'River', url: 'https://river.example/' });
  expect(roles).toMatchObject({ Boats: 'page', Quiet: 'unlisted', Mill: undefined });
  expect(rules.feedUrls).toEqual(expect.arrayContaining(['index.xml', 'fr/index.xml', 'posts/index.xml']));
  expect(rules.tagAt('tags/walks/')).toBe('walks');
});

test('a Pelican site keeps its name, addresses and pages, and nothing private', async () => {
  const { identity, urls, roles, tags, rules } = await read(PELICAN);
  expect(urls).toEqual(PELICAN_URLS);
  expect(identity).toMatchObject({ title: 'River Notes', url: 'https://river.example', timeZone: 'Asia/Tokyo' });
  expect(roles).toMatchObject({ Boats: 'page', Quiet: 'unlisted', Mill: undefined });
  expect(tags['Eels, pike: été 2.0']).toEqual(['low water']);
  expect(rules.feedUrls).toEqual(['feeds/all.atom.xml']);
  expect(rules.tagAt('tag/walks.html')).toBe('walks');
});

test('a Zola site keeps its name, addresses and pages, and nothing private', async () => {
  const { identity, urls, roles } = await read({
    'config.toml': 'base_url = "https://river.example"\ntitle = "River"\nignored_content = ["*secret*"]',
    'content/blog/2021-03-04-Été Mill.md': toml('Mill', 'aliases = ["flour.html"]'),
    'content/blog/secret.md': toml('Secret'),
    'content/diary/_index.md': toml('Diary', 'draft = true'),
    'content/diary/a.md': toml('Day'),
    'content/boats.md': toml('Boats', 'path = "fleet"'),
  });
  expect(urls).toEqual({ Mill: ['blog/ete-mill/', 'flour.html'], Boats: ['fleet/'] });
  expect(identity.title).toBe('River');
  expect(roles.Boats).toBe('page');
});

test.each([
  'IGNORE_FILES = private_names()',
  'if late():\n  ARTICLE_EXCLUDES = ["x"]',
  'DEFAULT_METADATA = {"status": choose()}',
  'DEFAULT_METADATA = load()',
])('Pelican settings %j may keep any post private', async (setting) => {
  const { urls, warnings } = await read({ 'pelicanconf.py': setting, 'content/a.md': header('A') });
  expect(urls).toEqual({});
  expect(warnings[0].reason).toContain('no code is run');
});

test.each(['DEFAULT_METADATA = dict(status="draft")', 'DEFAULT_METADATA = {}\nDEFAULT_METADATA["status"] = "draft"'])(
  'under %j, only a post that says so is published',
  async (setting) => {
    const posts = { 'content/a.md': header('A', 'Status:'), 'content/b.md': header('B', 'Status: published') };
    expect((await read({ 'pelicanconf.py': setting, ...posts })).urls).toEqual({ B: ['b.html'] });
  },
);

test("Pelican's drafts stay private where its settings are not in the folder", async () => {
  const { urls } = await read({ 'a.md': header('A'), 'b.md': header('B', 'Summary: one\ntwo\nStatus: draft') });
  expect(Object.keys(urls)).toEqual(['A']);
});
