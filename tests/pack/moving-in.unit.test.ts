import { expect, test } from 'vitest';
import { GENERATORS } from '../../src/lib/pack/generators/index.ts';
import { describeFound, describeSkipped, groupWarnings } from '../../src/lib/pack/report.ts';
import { collected, packed } from '../helpers/pack.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

const post = (fields, text = 'Text') => `---\n${fields}\n---\n${text}`;
const named = (...files) => Object.fromEntries(files.map((file) => [file, `From ${file}`]));
const slugsOf = ({ articles }) => articles.map(({ slug }) => slug);
const articleOf = async (file, text) =>
  (await packed({ [file]: text, 'other.md': 'Text' })).articles.find(({ slug }) => slug !== 'other');

/** Reads `files` as if their generator had given `rules`. */
async function readWith(rules, files, settings = {}) {
  GENERATORS.unshift({ name: 'Test', detect: () => true, open: async () => rules });
  const { identity, posts } = await collected(writeFiles(tempDir(), files), settings).finally(() => GENERATORS.shift());
  return { identity, posts, slugs: Object.fromEntries(posts.map(({ file, slug }) => [file, slug])) };
}

test.each([
  post('title: [', 'SECRET'),
  post('draft: "{{ later }}"', 'SECRET'),
  post('status: publish\nvisibility: private', 'SECRET'),
  '---\ndraft: true\nSECRET',
  'SECRET\0',
  post('isDraft: true', 'SECRET'),
  post('params:\n  private: true', 'SECRET'),
  'Title: B\nDate: 2021-03-04\nStatus: draft\n\nSECRET',
  'title: B\npublished: false\n---\nSECRET',
  '<!-- prettier-ignore -->\n---\ndraft: true\n---\nSECRET',
  'Title: B\nStatus:\u00a0draft\n\nSECRET',
  '----\ndraft = true\n----\nSECRET',
  '<!--\n.. title: B\n.. status: private\n-->\nSECRET',
])('%j may be private, so it is left out and the rest is packed', async (text) => {
  const result = await packed({ 'a.md': '[b](b.md)', 'b.md': text });
  expect(slugsOf(result)).toEqual(['a']);
  expect(result.skipped).toMatchObject([{ file: 'b.md' }]);
  expect(result.everything).not.toContain('SECRET');
});

test.each([
  ['a.md', 'unlisted: true', 'unlisted'],
  ['a.md', 'status: Hidden', 'unlisted'],
  ['about.md', 'hidden: true', 'unlisted'],
  ['about.md', 'title: Me', 'about'],
  ['about/index.md', 'date: 2021-03-04', 'about'],
  ['about/_index.md', 'title: Me', 'about'],
  ['now.md', 'title: Now', 'page'],
  ['pages/boats.md', 'title: Boats', 'page'],
  ['boats.md', 'layout: page', 'page'],
  ['boats.md', 'layout: page\ndate: 2021-03-04', undefined],
  ['2021-03-04-about.md', 'title: About', undefined],
  ['git/projects.md', 'draft: false', undefined],
])('%s with %j has the role %s', async (file, fields, role) => {
  expect((await articleOf(file, post(fields))).role).toBe(role);
});

test.each([
  ['permalink: /old/a.html\naliases: [/b/, /caf%C3%A9/]\nredirect_from: /c', ['old/a.html', 'b/', 'café/', 'c']],
  ['url: https://elsewhere.example/a', undefined],
  ['permalink: "/{{ page.fileSlug }}/"', undefined],
])('%j gives the old URLs %j', async (fields, urls) => {
  expect((await articleOf('a.md', post(fields))).old_urls).toEqual(urls);
});

test.each([
  ['author: Sample, Jr.', ['Sample, Jr.']],
  ['authors: One, Two', ['One', 'Two']],
  ['author: { name: One }', ['One']],
  ['authors: [{ name: One }, Two]', ['One', 'Two']],
])('%j gives the authors %j', async (fields, authors) => {
  expect((await articleOf('a.md', post(fields))).authors).toEqual(authors);
});

test.each([
  ['2021/03/04/a.md', 'title: A', '2021-03-04'],
  ['2021/03/a.md', 'title: A', '2021-03-01'],
  ['a.md', 'path: 2021/03/04/a', '2021-03-04'],
  ['2021-03-04-a.md', 'date: last spring', '2021-03-04'],
])('%s with %j is dated %s', async (file, fields, day) => {
  expect((await articleOf(file, post(fields))).created_at).toBe(Date.parse(day) / 1000);
});

test("a blog's other dates tell whether the day or the month is first", async () => {
  const { articles, warnings } = await packed({ 'a.md': post('date: 03/04/2021'), 'b.md': post('date: 25/01/2020') });
  expect([articles[0].created_at, warnings]).toEqual([Date.parse('2021-04-03') / 1000, []]);
});

test('undated numbered files count upwards', async () => {
  expect(slugsOf(await packed(named('n-1.md', 'n-10.md', 'n-2.md')))).toEqual(['n-10', 'n-2', 'n-1']);
});

test("a README names a plain folder, and a repository's own files are not posts", async () => {
  const readme = '# Notes ![badge](b.svg)\n\n[![ci](c.svg)](https://example.com)\n\n> On *boats*.\n\n## Index';
  const others = named('LICENSE.md', 'SECURITY.md', '404.md', '_templates/a.md', 'agents.md', 'templates/jinja.md');
  const files = { ...others, 'README.md': readme, 'empty.md': '\n', 'templates/daily.md': '# {{date}}' };
  const result = await packed(files);
  expect(slugsOf(result)).toEqual(['jinja', 'agents']);
  expect(result.fields.profile).toMatchObject({ nickname: 'Notes', brief_introduction: 'On boats.' });
  expect((await packed(files, { title: 'Ours' })).fields.profile.nickname).toBe('Ours');
});

test.each(['README.md', 'about.md'])('%s alone is a post', async (file) => {
  expect((await packed(named(file))).report).toMatchObject({ posts: 1, pages: 0 });
});

test('a shared name is settled by folder or day, and one more post moves none', async () => {
  const files = named(
    'boats/setup.md',
    'gates/setup.md',
    '2020-01-01-year.md',
    '2021-01-01-year.md',
    'C#.md',
    'C++.md',
  );
  const { slugs, posts } = await readWith({}, files);
  expect(Object.values(slugs).sort().join(' ')).toMatch(/^boats-setup c c-\w{6} gates-setup year year-2021-01-01$/);
  expect(posts.find(({ slug }) => slug === 'boats-setup').oldUrls).toEqual(['posts/setup/']);
  const more = named('anchors/setup.md', '2022-01-01-year.md', 'notes/year.md');
  expect((await readWith({}, { ...files, ...more })).slugs).toMatchObject(slugs);
});

test("a blog's zone is used for its dates unless we have one, and none of its settings moves a post", async () => {
  const rules = {
    identity: { timeZone: 'Asia/Tokyo' },
    contentRoots: ['content/'],
    inheritedFields: () => new Map([['slug', 'inherited']]),
  };
  const files = named('content/en/2020-01-01-a.md', 'content/en/2021-01-01-a.md', 'content/fr/b.md');
  const { slugs, posts } = await readWith(rules, files);
  expect(Object.values(slugs)).toEqual(['b', 'a', 'a-2021-01-01']);
  expect(posts[1].published.time).toBe(Date.parse('2020-01-01T00:00+09:00'));
  const ours = await readWith(rules, files, { timeZone: 'UTC' });
  expect([ours.identity.timeZone, ours.posts[1].published.time]).toEqual(['UTC', Date.parse('2020-01-01')]);
});

test('the report has one line for each cause', async () => {
  const { report, warnings, skipped } = await packed({
    'a.md': post('date: soon\nurl: /a/'),
    'b.md': post('date: 2021-02-30'),
    'about.md': 'Me',
    ...named('drafts/c.md', 'drafts/d.md'),
  });
  expect(describeFound(report)).toBe('Found a folder of Markdown: 2 posts, 1 page, 1 old URL.');
  expect(describeSkipped(skipped)).toEqual(['Skipped (a draft): 2 files, such as drafts/c.md']);
  expect(groupWarnings(warnings)).toEqual([
    {
      summary: expect.stringMatching(/^a\.md: .*"soon".* \(1 more like this\)$/),
      members: ['a.md', 'b.md'].map((file) => expect.objectContaining({ code: 'unreadable-date', file })),
    },
  ]);
});

test('links that differ by a path are of one cause', async () => {
  const { warnings } = await packed({ 'a.md': '[a](a/b.md) [b](example.com) [c](/c)' });
  expect(groupWarnings(warnings)).toMatchObject([
    { summary: expect.stringMatching(/a\/b\.md .*\(2 more like this\)$/) },
  ]);
});

test.each([
  'Title: Locks: a guide\nDate: 2021-03-04\nTags: boats,\n    gates\nSlug: theirs\n\nText',
  'title: "Locks: a guide"\ndate: 2021-03-04\ntags:\n- boats\n- gates\n---\nText',
])('%j is front matter in any folder, and does not move the post', async (text) => {
  const expected = { title: 'Locks: a guide', slug: 'a', tags: ['boats', 'gates'], content: 'Text' };
  expect(await articleOf('a.md', text)).toMatchObject({ ...expected, created_at: Date.parse('2021-03-04') / 1000 });
});

test.each(['Date: Monday\nPresent: both of us\n\nText', 'Mark it so:\n\n```yaml\ndraft: true\n```'])(
  '%j is only text',
  async (text) => {
    expect((await articleOf('a.md', text)).content).toBe(text);
  },
);

test("a language's folder ends a slug by the folder's layout, whichever generator that is", async () => {
  const files = named('content/en/a.md', 'content/fr/b.md', 'data/graphConfig.yaml');
  expect(slugsOf(await packed(files))).toEqual(['b', 'a']);
  expect(slugsOf(await packed({ ...files, 'config.toml': '' }))).toEqual(['b-fr', 'a']);
});

test('a file that Jekyll only copied keeps its page, and is in no list', async () => {
  const files = { ...named('_posts/2021-03-04-a.md', 'about.md', 'docs/notes.md'), '_config.yml': 'title: Notes' };
  const { articles } = await packed(files);
  expect(articles.map(({ slug, role }) => `${slug} ${role}`)).toEqual(['a undefined', 'notes unlisted', 'about about']);
});
