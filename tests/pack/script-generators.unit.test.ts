import { describe, expect, test } from 'vitest';
import { splitFrontMatter } from '../../src/lib/pack/front-matter/parse.ts';
import type { BlogRules, SourcePost } from '../../src/lib/pack/generators/generator.ts';
import { detectGenerator } from '../../src/lib/pack/generators/index.ts';
import { SettingsReader } from '../../src/lib/pack/generators/settings-reader.ts';
import { collected } from '../helpers/pack.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

type Blog = BlogRules & {
  warned: string[];
  post(file: string): SourcePost;
  urls(file: string): unknown;
  role(file: string): unknown;
};

async function opened(files: Record<string, string>): Promise<Blog> {
  const read = (file: string): string => files[file] ?? '';
  const paths = Object.keys(files).sort();
  const listing = { top: paths.map((file) => file.replace(/\/.*/, '')), paths, read };
  const warned: string[] = [];
  const reader = new SettingsReader(listing, ({ file }) => warned.push(file));
  const rules = (await detectGenerator(listing).open?.(listing, reader)) ?? {};
  const post = (file: string): SourcePost => ({
    file,
    fields: new Map([...(rules.inheritedFields?.(file) ?? []), ...splitFrontMatter(read(file)).fields]),
    title: '',
    time: undefined,
    date: new Date('2021-03-04'),
    lang: undefined,
  });
  return {
    ...rules,
    warned,
    post,
    urls: (file) => rules.oldUrls?.(post(file)),
    role(file) {
      const role = rules.roleOf?.(post(file));
      return typeof role === 'object' ? 'left out' : role;
    },
  };
}

const note = (fields: string): string => `---\n${fields}\n---\nText`;

describe('Eleventy', () => {
  const config = {
    '.eleventy.js': `module.exports = (c) => {
      c.ignores.add("src/secret"); c.addPassthroughCopy({ static: "/", "src/pictures": "img" });
      return { dir: { input: "src" } } }`,
  };

  test('keeps both likely addresses where a blog has its own slug filter, and tells of one it cannot work out', async () => {
    const blog = await opened({
      '.eleventy.js': 'module.exports = (c) => { c.addFilter("slugify", strict) }',
      'a.md': note('title: Weir 2.0\npermalink: "{{ title | slugify }}/"'),
      'b.md': note('permalink: "{{ title | homeMade }}/"'),
    });
    expect(['a.md', 'b.md'].map(blog.urls)).toEqual([['weir-20/', 'weir-2-0/'], []]);
    expect(blog.warned).toEqual(['b.md']);
  });

  test("takes a string as one tag, and a collection's name as none", async () => {
    const blog = await opened({ ...config, 'a.md': note('tags: mill race'), 'b.md': note('tags: [posts, eels]') });
    expect(['a.md', 'b.md'].map((file) => blog.topicsOf?.(blog.post(file).fields))).toEqual([['mill race'], ['eels']]);
  });

  test('reads identity, folders, feeds and roles', async () => {
    const blog = await opened({
      ...config,
      'src/_data/site.js': 'export const siteName = "Weir"; export const author = { name: "Sample" }',
      'src/feed.njk': note('permalink: /feed.xml'),
      'src/uses.md': '',
      'src/posts/a.md': note('eleventyExcludeFromCollections: true'),
    });
    expect(blog).toMatchObject({
      identity: { title: 'Weir', authors: ['Sample'] },
      feedUrls: ['feed.xml'],
      staticRoots: ['src/', 'static/'],
      pathAliases: { '/img/': 'src/pictures/' },
    });
    expect(['src/uses.md', 'src/posts/a.md'].map(blog.role)).toEqual(['page', 'unlisted']);
    expect(blog.whyNoContent?.('src/secret/a.md')?.reason).toMatch(/excluded/);
  });

  test('inherits draft marks, and doubts computed ones but for the usual recipe', async () => {
    const recipe = (field: string): string =>
      `export default { eleventyComputed: { permalink: (data) => data.${field} ? false : data.permalink } }`;
    const blog = await opened({
      ...config,
      'src/a/a.json': '{ "draft": true }',
      'src/b/b.11tydata.js': recipe('draft'),
      'src/c/c.11tydata.js': recipe('secret'),
      'src/d/d.json': '{ "draft": tr',
    });
    expect(blog.post('src/a/deep/x.md').fields.get('draft')).toBe(true);
    expect(blog.urls('src/b/x.md')).toEqual(['b/x/']);
    for (const file of ['src/c/x.md', 'src/d/x.md']) expect(() => blog.post(file)).toThrow(/may be a draft/);
  });

  const withSettings = (code: string): Record<string, string> => ({
    'eleventy.config.js': `export default function (c) { ${code} }`,
    'posts/weir.md': note('title: Weir'),
    'posts/later.md': note('title: Later\ndraft: true'),
  });
  const preprocessor = (handler: string): string => `c.addPreprocessor("hide", "*", ${handler});`;
  const DRAFT_RECIPE = preprocessor(`(data, content) => {
    if (data.draft) { data.title = data.title + " (draft)"; }
    if (data.draft && process.env.ELEVENTY_RUN_MODE === "build") { return false; }
  }`);
  const OWN_RULE = preprocessor('(data) => { if (data.secret) return false; }');

  async function moved(code: string) {
    const { posts, warnings } = await collected(writeFiles(tempDir(), withSettings(code)));
    return { titles: posts.map(({ title }) => title), warnings };
  }

  test.each([
    ['c.ignores.add(privateFolder());', /computed pattern.*\.eleventyignore/],
    ['c.ignores.add("notes"); c.ignores.add(process.env.PRIVATE + "/**");', /computed pattern/],
    ['for (const name of privateNames()) c.ignores.add(name);', /computed pattern/],
    [OWN_RULE, /rule of its own.*draft: true/],
    [DRAFT_RECIPE + OWN_RULE, /rule of its own/],
    [preprocessor('(data) => { if (data.draft || data.secret) return false; }'), /rule of its own/],
    [preprocessor('({ secret }) => (secret ? false : undefined)'), /rule of its own/],
    [`const hide = (data) => { if (data.secret) return false; }; ${preprocessor('hide')}`, /rule of its own/],
  ])('leaves every post out, and says why, after %s', async (code, reason) => {
    const { titles, warnings } = await moved(code);
    expect(titles).toEqual([]);
    expect(warnings[0]).toMatchObject({ file: 'eleventy.config.js', reason: expect.stringMatching(reason) });
  });

  test.each([
    'const folder = "notes"; c.ignores.add(folder + "/**");',
    'c.watchIgnores.add(computed());',
    DRAFT_RECIPE,
    `${DRAFT_RECIPE} c.addFilter("shown", (data) => data.secret === false);`,
    preprocessor('({ draft }) => { if (draft) return false; }'),
    preprocessor('(data, content) => content.replace("--", data.dash)'),
  ])('has no doubt after %s', async (code) => {
    expect(await moved(code)).toEqual({ titles: ['Weir'], warnings: [] });
  });
});

test('Astro follows imports, loaders, routes and redirects', async () => {
  const blog = await opened({
    'astro.config.ts': `import { SITE } from "@/config";
      export default defineConfig({ site: SITE.website, base: "/log", redirects: { "/old/[...id]": "/notes/[...id]" } })`,
    'tsconfig.json': '{ /* sample */ "compilerOptions": { "paths": { "@/*": ["./src/*"], } } }',
    'src/config.ts': 'export const SITE = { website: "https://river.example", title: "Weir", lang: "zh_CN" } as const',
    'src/content.config.ts': `const PATH = "src/data/blog";
      const blog = defineCollection({ loader: glob({ pattern: ["**/[^_]*.md", "!wip/**"], base: "./" + PATH }) });
      export const collections = { blog }`,
    'src/pages/notes/[...slug]/index.astro': 'getCollection("blog")',
    'src/pages/tags/[tag].astro': 'getCollection("blog")',
    'src/pages/rss.xml.ts': '',
  });
  expect(blog).toMatchObject({
    identity: { title: 'Weir', url: 'https://river.example/log/', language: 'zh-CN' },
    feedUrls: ['rss.xml'],
  });
  expect(blog.urls('src/data/blog/The Mill/index.md')).toEqual(['notes/the-mill/', 'old/the-mill/']);
  expect(blog.isContent?.('src/data/blog/_2021/eel.md')).toBe(true);
  expect(blog.urls('src/data/blog/_2021/eel.md')).toContain('notes/eel/');
  expect(blog.whyNoContent?.('src/data/blog/wip/a.md')?.reason).toBe('in no collection');
  expect([blog.role('src/pages/uses.md'), blog.urls('src/pages/uses.md')]).toEqual(['page', ['uses/']]);
});

describe('Quartz', () => {
  test('keeps its slugs, and publishes only what its settings do', async () => {
    const blog = await opened({
      'quartz.config.ts': `export default { configuration: { baseUrl: "river.example", ignorePatterns: ["private"] },
        plugins: { filters: [Plugin.ExplicitPublish()] } }`,
      'content/a/Q & A?.md': note('publish: true\naliases: Old name\npermalink: /qa'),
    });
    expect(blog.identity?.url).toBe('https://river.example');
    expect(blog.urls('content/a/Q & A?.md')).toEqual(['a/Q--and--A', 'qa', 'Old-name']);
    expect(['content/a/Q & A?.md', 'content/b.md'].map(blog.role)).toEqual([undefined, 'left out']);
    expect(blog.isPrivate?.('content/private/a.png')).toBe(true);
  });

  test('leaves all out if what it ignores is computed', async () => {
    const blog = await opened({
      'quartz.config.ts': 'export default { configuration: { ignorePatterns: [...list()] } }',
    });
    expect(blog.role('content/a.md')).toBe('left out');
  });

  test('3 has Hugo settings', async () => {
    const blog = await opened({
      'config.toml': 'ignoreFiles = ["/content/private/*"]\ndisablePathToLower = true',
      'data/graphConfig.yaml': '',
      'data/config.yaml': 'page_title: Weir',
    });
    expect([blog.identity?.title, blog.urls('content/The Mill.md')]).toEqual(['Weir', ['The-Mill/']]);
    expect(blog.isPrivate?.('content/private/a.md')).toBe(true);
  });
});

test('Obsidian keeps excluded and unpicked notes private', async () => {
  const blog = await opened({
    '.obsidian/app.json': '{ "userIgnoreFilters": ["Diary/", "/secret/", "Files/"], "attachmentFolderPath": "Files" }',
    '.obsidian/templates.json': '{ "folder": "Forms" }',
    'a.md': note('publish: true'),
  });
  expect(['Diary/a.md', 'my secret.md', 'Files/a.png'].map((file) => blog.isPrivate?.(file))).toEqual([
    true,
    true,
    false,
  ]);
  expect(['a.md', 'b.md'].map(blog.role)).toEqual([undefined, 'left out']);
  expect([blog.whyNoContent?.('Forms/a.md')?.reason, blog.keepsLineBreaks]).toEqual(['a template', true]);
});
