import { expect, test } from 'vitest';
import { JEKYLL_URLS, jekyllBlog, page } from '../helpers/old-blogs.ts';
import { packed } from '../helpers/pack.ts';

const byTitle = (articles, field: string) => Object.fromEntries(articles.map((one) => [one.title, one[field]]));
const ownUrls = (articles) => Object.fromEntries(articles.map(({ title, old_urls }) => [title, old_urls[0]]));

test.each(JEKYLL_URLS)("Jekyll's permalink %s", async (permalink, urls) => {
  expect(ownUrls((await packed(jekyllBlog(permalink))).articles)).toMatchObject(urls);
});

test('what Jekyll would not publish stays private, and its pages are not posts', async () => {
  const { articles, everything } = await packed({
    'docs/_config.yml': `exclude: [plans, "*.key"]\ninclude: [_pages]\ncollections: [diary]\nbroken: [}
defaults:\n- scope: { path: _posts/later }\n  values: { published: false }`,
    'docs/_posts/2021-03-04-weir.md': page('weir', '', '[a](/plans/a.txt) [b](/x/b.key) [c](/_diary/c.txt)'),
    'docs/_posts/2021-03-05-quiet.md': page('quiet', 'hidden: true'),
    'docs/_posts/later/2021-03-06-ready.md': page('ready', 'published: true'),
    'docs/_pages/now.md': page('now'),
    'docs/all.md': page('all', '', '{% for post in site.posts %}{{ post.title }}{% endfor %}'),
    ...Object.fromEntries(
      [
        'plans/a.txt',
        'x/b.key',
        '_diary/c.txt',
        '_diary/d.md',
        '_posts/later/2021-03-07-e.md',
        '_posts/undated.md',
      ].map((file) => [`docs/${file}`, page('SECRET')]),
    ),
  });
  expect(byTitle(articles, 'role')).toStrictEqual({
    weir: undefined,
    quiet: 'unlisted',
    ready: undefined,
    now: 'page',
  });
  expect(everything).not.toContain('SECRET');
});

test('Octopress keeps its name, address and feed', async () => {
  const { fields, articles } = await packed({
    '_config.yml':
      'title: River\nroot: /notes\nsource: source\nauthor: { name: Sample }\npermalink: /blog/:year/:title/',
    'source/CNAME': 'river.example\n',
    'source/atom.xml': '',
    'source/_posts/2021-03-04-weir.markdown': page('weir', 'redirect_from: /old weir/'),
  });
  expect(fields).toMatchObject({
    profile: { nickname: 'River' },
    site: { url: expect.stringContaining('https://river.example/notes'), feed_urls: ['atom.xml', 'feed.xml'] },
  });
  expect(articles[0].old_urls).toEqual(['blog/2021/weir/', 'old weir/']);
});

// The addresses are those that Hexo 7 gives these files.
test("Hexo's permalinks", async () => {
  const { articles } = await packed({
    '_config.yml': `timezone: Asia/Shanghai\nnew_post_name: :year-:month-:day-:title.md
permalink: :category/:year/:i_month/:day/:title/:name/:post_title/:hash/:lang/index.html
permalink_defaults:\n  lang: en\ncategory_map:\n  Boats: ships`,
    'source/_posts/2021-03-04-The Weir.md':
      'title: Café, at last!\ndate: 2021-03-04 23:30:00\ncategories: [Long Walks, Boats]\n---\nText',
    'source/_posts/walks/Old Mill.md': page('Mill', 'slug: other\nlang: fr\ndate: 2021-05-06 01:00:00'),
    'source/_posts/own.md': page('Own', 'date: 2021-05-06\npermalink: mine/own.html'),
    'source/about/index.md': page('About'),
    'source/now.md': page('Now'),
  });
  expect(ownUrls(articles)).toEqual({
    'Café, at last!': 'Long-Walks/ships/2021/3/04/The Weir/The Weir/cafe-at-last/70b0082aa6da/en/',
    Mill: 'uncategorized/2021/5/06/walks-Old-Mill/walks-Old-Mill/mill/9c85abc2a8da/fr/',
    Own: 'mine/own.html',
    About: 'about/',
    Now: 'now.html',
  });
});

// Hexo 7.3 gives the second of these on a machine in UTC.
test.each(['2021-05-06T10:00:00+08:00', '2021-05-06 10:00:00 +0800', '2021-05-06T02:00:00Z'])(
  "Hexo moves the date %s by the blog's time zone as well as its own",
  async (date) => {
    const { articles } = await packed({
      '_config.yml': 'timezone: Asia/Shanghai',
      'source/_posts/mill.md': page('mill', `date: ${date}`),
    });
    expect(articles[0].old_urls).toEqual(['2021/05/06/mill/', '2021/05/05/mill/']);
  },
);

test('what Hexo would not publish stays private, and its asset folders are found', async () => {
  const { articles, everything } = await packed({
    'package.json': '{ "hexo": {} }',
    '_config.yml':
      'post_asset_folder: true\npermalink: p/:abbrlink.html\nskip_render: _posts/old/**\nexclude: ["plans/*"]',
    'source/_posts/weir.md': page('weir', 'abbrlink: 0a1b', '[map](map.txt) [plan](/plans/a.txt)'),
    'source/_posts/weir/demo.html': '<p>A demo</p>',
    'source/_posts/weir/map.txt': 'A map',
    'source/_posts/later.md': 'published: false\n---\nSECRET',
    'source/_posts/old/a.md': 'SECRET',
    'source/_drafts/b.md': 'SECRET',
    'source/plans/a.txt': 'SECRET',
    'source/tags/index.md': page('SECRET', 'type: tags'),
    'scaffolds/post.md': 'SECRET',
  });
  expect(articles).toMatchObject([{ old_urls: ['p/0a1b.html'], attachments: [{ name: 'map' }] }]);
  expect(everything).not.toContain('SECRET');
});

test('an HTML page is kept if it is writing, and is never attached', async () => {
  const { articles, everything } = await packed({
    '_config.yml': 'comments_key: SECRET',
    '_posts/2021-03-04-weir.md': page('weir', '', '[a](/later.html) [b](/all.html) [c](/_config.yml) [d](/boats.html)'),
    'boats.html': page('boats', '', '<div>\n    <p>Two punts.</p>\n</div>'),
    'later.html': page('SECRET', 'published: false'),
    'all.html': page('SECRET', '', 'All: {% for tag in tags %}{{ tag }}{% endfor %}'),
    'cloud.html': page('SECRET', '', '<h1>Cloud</h1>{% include cloud.html %}'),
    'index.html': page('home'),
  });
  expect(byTitle(articles, 'role')).toStrictEqual({ weir: undefined, boats: 'page' });
  expect(articles[0].content).toContain('[d](../boats/)');
  expect(everything).not.toContain('SECRET');
});

test.each([
  { 'atom.xml': '<feed><title>River</title><entry><title>{{ post.title }}</title>', 'index.html': page('Other') },
  { 'atom.xml': '<feed><title>{{ site.title }}</title>', 'index.html': page('River') },
])('a Jekyll blog with no settings has the name in its templates', async (files) => {
  const { fields } = await packed({ ...files, '_posts/2021-03-04-weir.md': page('weir') });
  expect(fields.profile).toMatchObject({ nickname: 'River' });
});

test("Hexo's plug-ins lock and hide posts", async () => {
  const { articles, everything } = await packed({
    '_config.yml': 'encrypt:\n  tags: [{ name: diary, password: SECRET }]\nhide_posts: { filter: keep_quiet }',
    'db.json': 'SECRET',
    'source/_posts/weir.md': page('weir', 'keep_quiet: true', '[a](_config.yml) [b](/db.json)'),
    'source/_posts/mill.md': page('mill', 'date: 2021-05-06T01:00:00+08:00'),
    'source/_posts/monday.md': page('SECRET', 'tags: [walks, diary]'),
  });
  expect(byTitle(articles, 'role')).toStrictEqual({ weir: 'unlisted', mill: undefined });
  expect(byTitle(articles, 'old_urls').mill).toEqual(['2021/05/06/mill/', '2021/05/05/mill/']);
  expect(everything).not.toContain('SECRET');
});
