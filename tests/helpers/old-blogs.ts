// Small blogs and their addresses. pinpress and the generators themselves are both held to these.

export const page = (title: string, fields = '', text = 'Text.'): string =>
  `---\ntitle: ${title}\n${fields}\n---\n${text}\n`;
export const yaml = (title, more = '') => `---\ntitle: "${title}"\ndate: 2021-03-04T23:30:00-05:00\n${more}\n---\nText`;
export const header = (title, more = '') => `Title: ${title}\nDate: 2021-03-04 23:30\n${more}\n\nText`;

export const HUGO = {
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
export const HUGO_URLS = {
  'Eels, pike: été 2.0': ['2021/03/04/eels-pike-été-2.0/', 'eels/', 'old/eels.html'],
  Mill: ['flour.html'],
  Low: ['notes/low-water/'],
  Barrage: ['fr/notes/barrage/'],
  Quiet: ['notes/d/'],
  Boats: ['boats/'],
};

export const PELICAN = {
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
export const PELICAN_URLS = {
  'Eels, pike: été 2.0': ['misc/2021/Mar/eels-pike-ete-20/'],
  Mill: ['field-notes/2021/Mar/Old_Mill/'],
  Barrage: ['barrage-fr.html'],
  Quiet: ['odds-ends/2021/Mar/quiet/'],
  Flour: ['flour.html'],
  Boats: ['pages/boats.html'],
};

const JEKYLL_FILES = {
  '_posts/2021-03-04-The Weir_v1.2.md': page('weir'),
  'Walks/long/_posts/sub/2021-1-3-mill.md': page('mill', 'categories: Old Café'),
  '_posts/2021-05-06-late.md': page('late', 'date: 2021-05-06 23:30:00 -0400\nslug: Too Late\ncategory: Boat Trips'),
  '_posts/2021-05-07-naive.md': page('naive', 'date: 2021-05-07 23:30:00'),
  '_posts/2021-05-08-own.md': page('own', 'permalink: /own/:year/:title'),
  'about.md': page('about'),
  '_notes/a/First Note.md': page('note'),
  '_recipes/Rye Bread.md': page('rye'),
};
const COLLECTIONS =
  'collections:\n  notes: { output: true }\n  recipes: { output: true, permalink: "/:collection/:name/" }';

export function jekyllBlog(permalink: string): Record<string, string> {
  const config = `permalink: ${permalink}\ntimezone: Europe/Paris\n${COLLECTIONS}`;
  return { '_config.yml': config, ...JEKYLL_FILES };
}

/** Some of its addresses under each `permalink`. */
export const JEKYLL_URLS: [string, Record<string, string>][] = [
  [
    'date',
    {
      weir: '2021/03/04/The-Weir_v1.2.html',
      mill: 'walks/long/old/café/2021/01/03/mill.html',
      late: 'boat trips/2021/05/07/Too-Late.html',
      naive: '2021/05/08/naive.html',
      own: 'own/2021/own',
      about: 'about.html',
      note: 'notes/a/First Note.html',
      rye: 'recipes/rye-bread/',
    },
  ],
  ['pretty', { weir: '2021/03/04/The-Weir_v1.2/', about: 'about/', note: 'notes/a/First Note/' }],
  ['ordinal', { weir: '2021/063/The-Weir_v1.2.html', naive: '2021/128/naive.html' }],
  ['weekdate', { weir: '2021/W09/Thu/The-Weir_v1.2.html', mill: 'walks/long/old/café/2021/W53/Sun/mill.html' }],
  ['none', { late: 'boat trips/Too-Late.html' }],
  [
    '/:slugified_categories/:short_year/:i_month/:i_day/:short_month/:long_month/:long_day/:hour:minute:second/:slug',
    {
      weir: '21/3/4/Mar/March/Thursday/000000/the-weir-v1-2',
      late: 'boat-trips/21/5/7/May/May/Friday/053000/too-late',
    },
  ],
];
