// Each generator that is installed says what the old URLs are.

import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, type TestContext, test } from 'vitest';
import { HUGO, HUGO_URLS, JEKYLL_URLS, jekyllBlog, PELICAN, PELICAN_URLS, page } from '../helpers/old-blogs.ts';
import { collected, packed } from '../helpers/pack.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

interface Run {
  program: string;
  args: string[];
  files: Record<string, string>;
}

const ELEVENTY = path.join(import.meta.dirname, '../../node_modules/@11ty/eleventy/cmd.cjs');
const JEKYLL = { program: 'jekyll', args: ['build', '-d', 'out'] };

/** The text of each file that a generator writes to `out/`, by its address. */
function generate({ program, args, files }: Run, skip: TestContext['skip']): Map<string, string> {
  const cwd = writeFiles(tempDir(), files);
  const env = { ...process.env, LC_ALL: 'C.UTF-8' };
  const { error, status, stderr } = spawnSync(program, args, { cwd, env, encoding: 'utf8' });
  skip(error !== undefined, 'it is not installed');
  skip(/Dependency Error/.test(stderr), 'a plug-in is not installed');
  expect(status, stderr).toBe(0);
  const out = path.join(cwd, 'out');
  const names = fs.readdirSync(out, { recursive: true, encoding: 'utf8' });
  const written = names.filter((name) => fs.statSync(path.join(out, name)).isFile());
  return new Map(
    written.map((name) => [name.replace(/index\.html$/, ''), fs.readFileSync(path.join(out, name), 'utf8')]),
  );
}

const pagesIn = (site: Map<string, string>): string[] =>
  [...site.keys()].filter((url) => /(\/|\.html)$/.test(url)).sort();
/** A host serves `a.html` at `a` too. */
const asFile = (url: string): string => (/(\/|\.html)$/.test(url) ? url : `${url}.html`);

test.for([
  { program: 'hugo', args: ['-d', 'out'], files: HUGO, urls: HUGO_URLS },
  { program: 'pelican', args: ['-s', 'publishconf.py', '-o', 'out'], files: PELICAN, urls: PELICAN_URLS },
])('$program itself serves the expected addresses', (run, { skip }) => {
  // Hugo leads from the default language's folder to the top.
  const pages = pagesIn(generate(run, skip)).filter((url) => url !== 'en/');
  expect(pages).toEqual(Object.values(run.urls).flat().sort());
});

test.for(JEKYLL_URLS)(
  'Jekyll itself gives each file its address under the permalink %s',
  async ([permalink], { skip }) => {
    const files = jekyllBlog(permalink);
    const layout = {
      '_config.yml': `${files['_config.yml']}\ndefaults: [{ scope: { path: "" }, values: { layout: url } }]`,
      '_layouts/url.html': '{{ page.title }}',
    };
    const site = generate({ ...JEKYLL, files: { ...files, ...layout } }, skip);
    const { articles } = await packed(files);
    expect(new Map(articles.map(({ title, old_urls }) => [asFile(old_urls[0]), title]))).toEqual(site);
  },
);

test('Jekyll itself has the same redirects and feeds, and withholds the same files', async ({ skip }) => {
  const files = {
    '_config.yml': `plugins: [jekyll-redirect-from, jekyll-feed]
feed: { path: news/atom.xml, categories: [walks], collections: { notes: { categories: [eels] } } }
exclude: [plans]\ninclude: [_pages]\ncollections: { diary: {}, notes: { output: true } }
defaults:\n- scope: { path: _posts/later }\n  values: { published: false }`,
    '_posts/2021-03-04-weir.md': page('weir', 'category: walks\nredirect_from: [/old weir/, /w.html, /short]'),
    '_posts/2021-03-05-quiet.md': page('quiet', 'hidden: true'),
    '_posts/later/2021-03-06-ready.md': page('ready', 'published: true'),
    '_posts/later/2021-03-07-unready.md': page('unready'),
    '_posts/undated.md': page('undated'),
    '_drafts/draft.md': page('draft'),
    '_diary/day.md': page('day'),
    '_pages/now.md': page('now'),
    'plans/plan.md': page('plan'),
    'boats.html': page('boats', '', '<p>Two punts.</p>'),
  };
  const site = generate({ ...JEKYLL, files }, skip);
  const { articles, fields } = await packed(files);
  expect(articles.flatMap(({ old_urls }) => old_urls.map(asFile)).sort()).toEqual(pagesIn(site));
  const feeds = [...site.keys()].filter((url) => url.endsWith('.xml'));
  expect(feeds).toHaveLength(4);
  expect(fields.site).toMatchObject({ feed_urls: expect.arrayContaining(feeds) });
});

const note = (fields: string): string => `---\n${fields}\n---\nText`;

test('Eleventy itself gives each file its address', async () => {
  const files = {
    '.eleventy.js': 'module.exports = () => ({ dir: { input: "src" } })',
    'src/a/2021-03-04-weir.md': note('title: Weir'),
    'src/a/mill/mill.md': note('title: Mill'),
    'src/a/Lock Gate/index.md': note('title: Gate'),
    'src/_notes/eel.md': note('title: Eel'),
    'src/b/b.json': `{ "permalink": "/{{ page.date | date: '%Y/%m' }}/{{ page.fileSlug }}/index.html" }`,
    'src/b/2021-03-04-ford.md': note('date: 2021-03-04T12:00:00Z'),
    'src/c/c.11tydata.js': 'module.exports = { permalink({ title }) { return "/c/" + this.slugify(title) + "/" } }',
    'src/c/x.md': note("title: It's Café & iPhone 2.0"),
    'src/d/2021-03-04-y.md': note('permalink: "{{ page.filePathStem }}.html"'),
    'src/d/z.md': note('title: "Well, it\'s wet!"\npermalink: "{{ title | slug }}/"'),
    'src/e/e.11tydata.json': '{ "eleventyComputed": { "permalink": "/e/{{ slug | default: page.fileSlug }}/" } }',
    'src/e/one.md': note('slug: first'),
    'src/e/two/index.md': note('title: Two'),
    'src/f/script.md': '---js\nconst permalink = "/by-script/";\n---\nText',
  };
  const cwd = writeFiles(tempDir(), files);
  const output = execFileSync(process.execPath, [ELEVENTY, '--to=json'], { cwd, encoding: 'utf8' });
  const pages: { inputPath: string; url: string }[] = JSON.parse(output);
  const theirs = Object.fromEntries(pages.map(({ inputPath, url }) => [inputPath.slice(2), [url.slice(1)]]));
  const { posts } = await collected(cwd);
  expect(posts).toHaveLength(11);
  expect(Object.fromEntries(posts.map(({ file, oldUrls }) => [file, oldUrls]))).toEqual(theirs);
});
