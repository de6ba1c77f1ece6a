import { expect, test } from 'vitest';
import { page } from '../helpers/old-blogs.ts';
import { packed } from '../helpers/pack.ts';

const POST = page('Weir', 'date: 2021-03-04', '<p>Low water.</p>');
const each = (stem: string, endings: string): Record<string, string> =>
  Object.fromEntries(endings.split(' ').map((ending) => [`${stem}.${ending}`, POST]));

test.each([
  {
    generator: 'Eleventy',
    lost: {
      ...each('posts/mill', 'njk liquid webc html 11ty.js'),
      'posts/bare.njk': '<p>On stamp collections.</p>',
      'posts/2021-03-04-year.njk': '{% for post in collections.best %}{{ post.url }}{% endfor %}',
    },
    others: {
      '.eleventy.js': '',
      'posts/weir.md': POST,
      ...each('_includes/post', 'njk webc html'),
      'index.html': page('Home', '', 'Latest: {% for post in collections.posts %}{{ post.url }}{% endfor %}'),
      'tags.njk': page('Tags', 'pagination: { data: tags }'),
      'shell.liquid': page('Shell', '', '<main>{% include "list" %}</main>'),
      'topics.njk': '<h1>Topics</h1>{% for tag in collections | keys %}{{ tag }}{% endfor %}',
      'feed.njk': POST,
      '404.njk': POST,
    },
  },
  {
    generator: 'Astro',
    lost: { 'src/content/blog/mill.mdoc': POST, 'notes/eel.mdoc': POST, 'src/pages/about.astro': '<p>I row.</p>' },
    others: {
      'astro.config.mjs': '',
      'src/content.config.ts': `export const collections = {
        notes: defineCollection({ loader: glob({ pattern: "*.mdoc", base: "./notes" }) }) }`,
      'src/content/blog/weir.md': POST,
      'src/layouts/Post.astro': '<p>By me</p>',
      'src/pages/index.astro': '---\nconst posts = await getCollection("blog");\n---\n<p>Latest</p>',
    },
  },
  {
    generator: 'Hugo',
    lost: { ...each('content/posts/mill', 'org adoc rst html pdc'), 'content/posts/eel/index.org': '#+TITLE: Eel' },
    others: { 'hugo.toml': '', 'content/posts/weir.md': POST, 'layouts/_default/single.html': POST },
  },
  {
    generator: 'Jekyll',
    lost: each('_posts/2021-03-05-mill', 'textile adoc org rst'),
    others: { '_config.yml': 'title: River', '_posts/2021-03-04-weir.html': POST, '_layouts/post.html': POST },
  },
  {
    generator: 'Hexo',
    lost: each('source/_posts/mill', 'ejs njk pug org adoc'),
    others: { 'package.json': '{ "hexo": {} }', 'source/_posts/weir.md': POST, 'themes/a/layout/post.ejs': POST },
  },
  {
    generator: 'Pelican',
    lost: { ...each('content/mill', 'rst html adoc'), 'content/pages/about.rst': 'About\n#####' },
    others: {
      'pelicanconf.py': "PATH = 'content'",
      'content/weir.md': 'Title: Weir\nDate: 2021-03-04\n\nText',
      'theme/templates/base.html': POST,
    },
  },
])(
  '$generator: writing in another format is reported with a remedy, and templates are not',
  async ({ generator, lost, others }) => {
    const { report } = await packed({ ...lost, ...others });
    const toConvert = report.skipped.filter(({ reason }) => /not Markdown; convert it/.test(reason));
    expect(report).toMatchObject({ generator, posts: 1 });
    expect(toConvert.map(({ file }) => file).sort()).toEqual(Object.keys(lost).sort());
  },
);
