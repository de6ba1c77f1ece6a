import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { Folder } from '../../src/lib/pack/folder.ts';
import { readBlog } from '../../src/lib/pack/read-posts.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

async function read(files) {
  const folder = new Folder(writeFiles(tempDir(), files), []);
  const warnings = [];
  const { identity, posts } = await readBlog(folder, parseSettings({}), warnings, {});
  const byTitle = (key) => Object.fromEntries(posts.map((post) => [post.title, post[key]]));
  return {
    identity,
    warnings,
    rules: folder.rules,
    urls: byTitle('oldUrls'),
    roles: byTitle('role'),
    tags: byTitle('tags'),
  };
}

const yaml = (title, more = '') => `---\ntitle: "${title}"\ndate: 2021-03-04T23:30:00-05:00\n${more}\n---\nText`;
const toml = (title, more = '') => `+++\ntitle = "${title}"\n${more}\n+++\nText`;
const header = (title, more = '') => `Title: ${title}\nDate: 2021-03-04 23:30\n${more}\n\nText`;

const HUGO = {
  'config.toml': `title = "River"\nbaseURL = "https://river.example/"\nignoreFiles = ['secret-.*']
disableKinds = ["home", "section", "taxonomy", "term"]
[permalinks]\nposts = "/:year/:month/:day/:title/"
[languages.en]\nweight = 1\n[languages.fr]\nweight = 2`,
  'layouts/_default/single.html': '{{ .Title }}',
  'content/_index.md': '---\ncascade:\n- _target: {path: "/diary/**"}\n  draft: true\n---',
  'content/diary/a.md': yaml('Diary'),
  'content/posts/secret-a.md': yaml('Secret'),
  'content/posts/a.md': yaml('Eels, pike: été 2.0', 'aliases: [/eels, /old/eels.html]'),
  'content/posts/b.md': yaml('Mill', 'url: /flour.html'),
  'content/notes/Low Water/index.md': yaml('Low'),
  'content/notes/c.fr.md': yaml('Barrage', 'slug: barrage'),
  'content/notes/d.md': yaml('Quiet', '_build: {list: never}'),
  'content/notes/e.md': yaml('Unrendered', '_build: {render: never}'),
  'content/boats.md': yaml('Boats'),
};
const HUGO_URLS = {
  'Eels, pike: été 2.0': ['2021/03/04/eels-pike-été-2.0/', 'eels/', 'old/eels.html'],
  Mill: ['flour.html'],
  Low: ['notes/low-water/'],
  Barrage: ['fr/notes/barrage/'],
  Quiet: ['notes/d/'],
  Boats: ['boats/'],
};

const PELICAN = {
  'pelicanconf.py': `SITENAME = u'River ' "Notes"\nPATH = 'content'\nTIMEZONE = 'Asia/Tokyo'\nSITEURL = ''
DIRECT_TEMPLATES = []\nTAG_SAVE_AS = AUTHOR_SAVE_AS = CATEGORY_SAVE_AS = DRAFT_SAVE_AS = ''
ARTICLE_URL = '{category}/{date:%Y/%b}/{slug}/'\nARTICLE_SAVE_AS = ARTICLE_URL + 'index.html'
IGNORE_FILES = ['.#*']\nIGNORE_FILES.append('secret-*')\nARTICLE_EXCLUDES = ['old']
EXTRA_PATH_METADATA = {'diary': {'status': 'draft'}}`,
  'publishconf.py': `import sys\nsys.path.append('.')\nfrom pelicanconf import *\nHOST = 'river.example'\nSITEURL = f'https://{HOST}'`,
  'content/a.md': header('Eels, pike: été 2.0', 'Tags: low water'),
  'content/Field Notes/b.md': header('Mill', 'Slug: Old_Mill'),
  'content/c.md': header('Barrage', 'Lang: fr'),
  'content/d.md': header('Quiet', 'Status: hidden\nCategory: Odds & ends'),
  'content/e.md': header('Draft', 'Status: Draft'),
  'content/f.md': header('Flour', 'URL: flour.html\nSave_as: flour.html'),
  'content/scrap.md': 'No header',
  'content/secret-a.md': header('Secret'),
  'content/old/a.md': header('Old'),
  'content/diary/a.md': header('Diary'),
  'content/pages/b.md': 'Title: Boats\n\nText',
};
const PELICAN_URLS = {
  'Eels, pike: été 2.0': ['misc/2021/Mar/eels-pike-ete-20/'],
  Mill: ['field-notes/2021/Mar/Old_Mill/'],
  Barrage: ['barrage-fr.html'],
  Quiet: ['odds-ends/2021/Mar/quiet/'],
  Flour: ['flour.html'],
  Boats: ['pages/boats.html'],
};

test.for([
  { program: 'hugo', args: ['-d', 'out'], files: HUGO, urls: HUGO_URLS },
  { program: 'pelican', args: ['-s', 'publishconf.py', '-o', 'out'], files: PELICAN, urls: PELICAN_URLS },
])(
  '$program itself serves the expected addresses',
  { timeout: 120_000 },
  ({ program, args, files, urls }, { skip }) => {
    const cwd = writeFiles(tempDir(), files);
    const { error, status } = spawnSync(program, args, { cwd });
    skip(error !== undefined, 'it is not installed');
    expect(status).toBe(0);
    const written = fs.readdirSync(path.join(cwd, 'out'), { recursive: true });
    const pages = written.filter((file) => file.endsWith('.html')).map((file) => file.replace(/index\.html$/, ''));
    // Hugo leads from the default language's folder to the top.
    expect(pages.filter((page) => page !== 'en/').sort()).toEqual(Object.values(urls).flat().sort());
  },
);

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
