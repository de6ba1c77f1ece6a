import fs from 'node:fs';
import path from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { keyOfText } from '../../src/lib/ipfs/cid.ts';
import { packIntoCache } from '../../src/lib/session/pack-source.ts';
import { Cache } from '../../src/lib/storage/cache.ts';
import type { Diagnostic } from '../../src/lib/support/diagnostics.ts';
import type { Observer } from '../../src/lib/support/events.ts';
import { tempDir, writeFiles } from '../helpers/workspace.ts';

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

const post = (fields: string, body = 'Text.'): string => `---\n${fields}\n---\n${body}\n`;

/** Files count as settled only some seconds after they were written. */
function moveClock(days: number): void {
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + days * 86_400_000 });
}

async function pack(dir: string, cache: Cache, settings = {}, observer: Observer = {}) {
  const diagnostics: Diagnostic[] = [];
  const warnOfAll = (_summary: string, all: Diagnostic[]): void => void diagnostics.push(...all);
  const places = { cache, out: cache.dir, stateDir: cache.dir };
  const services = { settings: parseSettings(settings), observer, ...places, diagnostics, warnings: [], warnOfAll };
  const { root, files, report, sourceOf } = await packIntoCache(services, dir);
  const contents = [...files].sort().map((cid) => `${cid} ${cache.readUnchecked(keyOfText(cid))}`);
  return { root, report, diagnostics, contents, sources: [...files].flatMap((cid) => sourceOf(cid) ?? []).sort() };
}

const packCold = (dir: string, settings = {}) => pack(dir, new Cache(tempDir()), settings);

async function filesReadBy(dir: string, work: () => Promise<unknown>): Promise<string[]> {
  const spy = vi.spyOn(fs, 'readFileSync');
  await work();
  const read = spy.mock.calls.map(([file]) => path.relative(fs.realpathSync(dir), String(file)));
  spy.mockRestore();
  return [...new Set(read.filter((file) => !file.startsWith('..')))].sort();
}

const LINKS = [
  '[b](b.md) [c](/2020/c/) [tag](/tags/red/) [[b]] [[Other]] [gone](gone.md)',
  '![](pic.png) [sheet](data.csv) ![[pic.png]] ![](b/secret.png)',
  '[own](https://example.org/posts/b/) [file](https://github.com/me/blog/blob/main/content/posts/data.csv)',
  '{{< ref "b.md" >}} {% post_link b %} {% include_relative _part.md %} {{ site.title }} {{ page.author }} $x$',
  '<svg width="9" height="9"><circle r="4"/></svg>\n\nOne line\nand the next.',
  '[x](https://github.com/me/blog/blob/main/src/x.c) [y](https://github.com/me/blog/blob/main/src/y.c)',
];
const HEADS = [
  'title: One\ndate: 2020-01-02',
  'title: Two\ndate: 2020-01-02\ntags: [red]',
  'title: Later\ndate: 2999-01-01 10:00\naliases: [/2020/c/, Other]',
  'title: Hidden\ndraft: true',
  'title: Clash\nslug: b\ndate: 03/04/2019',
  'title: Day first\ndate: 25/04/2019\ncover: pic.png',
  'title: Page\nlayout: page\npublish: true',
  'title: [broken\ndraft: "',
];
const POST_TEXTS = [
  ...HEADS.flatMap((head) => [...LINKS, LINKS.join('\n\n')].map((body) => post(head, body))),
  `+++\ntitle = "Toml"\ndate = 2021-05-06T23:30:00-07:00\n[extra]\nupdated = 2022-01-01\n+++\n${LINKS[0]}`,
];

interface Layout {
  posts: string;
  /** The texts that each file beside the posts may have. */
  others: Record<string, string[]>;
}

const LAYOUTS: Record<string, Layout> = {
  plain: {
    posts: '',
    others: {
      'README.md': ['# A blog', '# Another'],
      '.obsidian/app.json': ['{}', '{"strictLineBreaks":true}', '{"userIgnoreFilters":["b.md"]}'],
    },
  },
  Hugo: {
    posts: 'content/posts/',
    others: {
      'hugo.toml': [
        'baseURL = "https://example.org/"',
        'timeZone = "Asia/Tokyo"\n[permalinks]\nposts = "/:year/:filename/"',
        'ignoreFiles = ["b.md", "pic"]\n[params]\nmath = true',
        'baseURL = "https://example.org/"\n[permalinks]\nposts = "/:title/"',
      ],
      'content/posts/_index.md': [post('cascade: {tags: [red]}'), post('cascade: {draft: true}'), post('title: All')],
    },
  },
  Jekyll: {
    posts: '_posts/2020-01-01-',
    others: {
      '_config.yml': [
        'title: A',
        'title: B\npermalink: /:year/:title/',
        'title: A\ndefaults:\n- scope: {path: ""}\n  values: {author: Ann}',
        'title: A\nexclude: [_posts/2020-01-01-b.md]',
      ],
      '_posts/_part.md': ['A part.', 'A [part](/2020/c/).'],
      '_posts/pic.png': ['one', 'two'],
    },
  },
  Hexo: {
    posts: 'source/_posts/',
    others: { '_config.yml': ['title: A\nsource_dir: source', 'source_dir: source\npermalink: :year/:title/'] },
  },
  Eleventy: {
    posts: 'posts/',
    others: {
      '.eleventy.js': ['module.exports = () => ({});'],
      'posts/posts.json': ['{"tags":["red"]}', '{"draft":true}', '{"permalink":"/2020/{{ page.fileSlug }}/"}'],
      'posts/posts.11tydata.js': ['module.exports = { author: "Ann", eleventyComputed: { x: (data) => data.y } };'],
    },
  },
};
const SETTINGS = [
  {},
  { timeZone: 'America/Lima' },
  { dateOrder: 'mdy' },
  { profile: { id: '6f1c1c1e-8a2b-4c3d-9e4f-0a1b2c3d4e5f' } },
  { limits: { attachmentBytes: 3 } },
];

type Edit =
  | { kind: 'write'; file: string; text: string }
  | { kind: 'remove'; file: string }
  | { kind: 'rename'; file: string; to: string }
  | { kind: 'evict' | 'damage'; every: number }
  | { kind: 'settings'; settings: object }
  | { kind: 'wait'; days: number };

function editsOf({ posts, others }: Layout): fc.Arbitrary<Edit> {
  const inPosts = (...names: string[]) => fc.constantFrom(...names.map((name) => posts + name));
  const postFile = inPosts('a.md', 'b.md', 'c.md', 'b/index.md', 'b.fr.md', 'fr/a.md', 'de/a.md', 'about.md');
  const attachment = inPosts('pic.png', 'data.csv', 'b/secret.png');
  const write = (file: fc.Arbitrary<string>, texts: string[]): fc.Arbitrary<Edit> =>
    fc.record({ kind: fc.constant('write' as const), file, text: fc.constantFrom(...texts) });
  return fc.oneof(
    { weight: 3, arbitrary: write(postFile, POST_TEXTS) },
    write(attachment, ['one', 'two', 'three']),
    {
      weight: 2,
      arbitrary: fc.oneof(...Object.entries(others).map(([file, texts]) => write(fc.constant(file), texts))),
    },
    fc.record({
      kind: fc.constant('remove' as const),
      file: fc.oneof(postFile, attachment, fc.constantFrom(...Object.keys(others))),
    }),
    fc.record({ kind: fc.constant('rename' as const), file: postFile, to: postFile }),
    fc.oneof(
      fc.record({ kind: fc.constantFrom('evict' as const, 'damage' as const), every: fc.integer({ min: 1, max: 4 }) }),
      fc.record({ kind: fc.constant('settings' as const), settings: fc.constantFrom(...SETTINGS) }),
      fc.record({ kind: fc.constant('wait' as const), days: fc.constantFrom(0.1, 400_000) }),
    ),
  );
}

function entriesOf(cache: Cache): string[] {
  const found = fs.readdirSync(cache.dir, { recursive: true, encoding: 'utf8' }).sort();
  return found.map((name) => path.join(cache.dir, name)).filter((file) => fs.statSync(file).isFile());
}

function apply(edit: Edit, dir: string, cache: Cache): void {
  const at = (file: string): string => path.join(dir, file);
  if (edit.kind === 'write') writeFiles(dir, { [edit.file]: edit.text });
  if (edit.kind === 'remove') fs.rmSync(at(edit.file), { force: true });
  if (edit.kind === 'wait') moveClock(edit.days);
  if (edit.kind === 'rename' && fs.existsSync(at(edit.file))) {
    fs.mkdirSync(path.dirname(at(edit.to)), { recursive: true });
    fs.renameSync(at(edit.file), at(edit.to));
  }
  if (edit.kind !== 'evict' && edit.kind !== 'damage') return;
  for (const file of entriesOf(cache).filter((_, index) => index % edit.every === 0)) {
    if (edit.kind === 'evict') fs.rmSync(file);
    else fs.writeFileSync(file, 'damaged');
  }
}

test.each(Object.entries(LAYOUTS))(
  'after any edits to a %s folder, packing again gives what a cold pack does',
  async (_name, layout) => {
    const edits = fc.array(editsOf(layout), { minLength: 6, maxLength: 10 });
    const property = fc.asyncProperty(edits, fc.boolean(), async (steps, isSettled) => {
      vi.useRealTimers();
      if (isSettled) moveClock(0.1);
      const [[settingsFile, [firstText]]] = Object.entries(layout.others) as [[string, [string]]];
      const dir = writeFiles(tempDir(), {
        [settingsFile]: firstText,
        [`${layout.posts}a.md`]: post('title: A\ndate: 03/04/2019 10:00', LINKS.join('\n\n')),
        [`${layout.posts}b.md`]: post('title: B\ndate: 2020-02-03'),
        [`${layout.posts}pic.png`]: 'one',
        [`${layout.posts}data.csv`]: 'one',
      });
      const cache = new Cache(tempDir());
      let settings = {};
      await pack(dir, cache);
      for (const edit of steps) {
        apply(edit, dir, cache);
        if (edit.kind === 'settings') settings = edit.settings;
        const again = await pack(dir, cache, settings).catch(refusal);
        expect(again).toEqual(await packCold(dir, settings).catch(refusal));
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 6 });
  },
  600_000,
);

function refusal(error: Error): string {
  if (!/holds no Markdown posts|cannot be packed without guessing/.test(error.message)) throw error;
  return error.message;
}

const BLOG = {
  'hugo.toml': 'title = "A blog"',
  'content/a.md': post('title: A', '[b](b.md) and [new](new.md)'),
  'content/b.md': post('title: B', '![](pic.png)'),
  'content/c.md': '+++\ntitle = "C"\ndate = 2021-05-06\n+++\nText.',
  'content/pic.png': 'a picture',
};

test('only a new post, and the post whose link it mends, are read', async () => {
  const [dir, cache] = [writeFiles(tempDir(), BLOG), new Cache(tempDir())];
  moveClock(0.1);
  await pack(dir, cache);
  expect(await filesReadBy(dir, () => pack(dir, cache))).toEqual(['hugo.toml']);
  writeFiles(dir, { 'content/new.md': post('title: New') });
  expect(await filesReadBy(dir, () => pack(dir, cache))).toEqual(['content/a.md', 'content/new.md', 'hugo.toml']);
});

test('an edit that keeps the size and sets the time back is seen', async () => {
  const [dir, cache] = [writeFiles(tempDir(), BLOG), new Cache(tempDir())];
  const edits = { 'content/a.md': BLOG['content/a.md'].replace('A', 'Z'), 'content/pic.png': 'a painter' };
  const setBack = (): void => {
    for (const file of Object.keys(edits)) fs.utimesSync(path.join(dir, file), 1e9, 1e9);
  };
  setBack();
  moveClock(0.1);
  await pack(dir, cache);
  await packCold(dir);
  writeFiles(dir, edits);
  setBack();
  expect(await pack(dir, cache)).toEqual(await packCold(dir));
});

test('an edit within one tick of the file system’s clock is seen', async () => {
  const [dir, cache] = [writeFiles(tempDir(), BLOG), new Cache(tempDir())];
  const tick = Date.now();
  const { statSync } = fs;
  vi.useFakeTimers({ toFake: ['Date'], now: tick + 1999 });
  vi.spyOn(fs, 'statSync').mockImplementation((file, options) => {
    const stat = statSync(file, options);
    return stat && Object.assign(stat, { mtimeMs: tick, ctimeMs: tick });
  });
  const before = await pack(dir, cache);
  writeFiles(dir, { 'content/a.md': BLOG['content/a.md'].replace('A', 'Z'), 'content/pic.png': 'a painter' });
  moveClock(0.1);
  const after = await pack(dir, cache);
  expect(after.root).not.toBe(before.root);
  expect(after).toEqual(await packCold(dir));
});

test('a post that becomes a draft while the folder is being packed does not get out', async () => {
  const [dir, cache] = [writeFiles(tempDir(), BLOG), new Cache(tempDir())];
  await pack(dir, cache);
  writeFiles(dir, { 'content/new.md': post('title: New') });
  const onProgress: Observer['onProgress'] = ({ phase, done, total }) => {
    if (phase === 'Reading Markdown' && done === total)
      writeFiles(dir, { 'content/a.md': post('draft: true', 'A secret.') });
  };
  const result = await pack(dir, cache, {}, { onProgress });
  expect(result.contents.join()).not.toContain('A secret.');
  expect(result).toEqual(await packCold(dir));
});

test('each post and attachment is traced to its file, also when it comes from the record', async () => {
  const [dir, cache] = [writeFiles(tempDir(), BLOG), new Cache(tempDir())];
  moveClock(0.1);
  // A picture is its bytes and a manifest.
  const files = ['a.md', 'b.md', 'c.md', 'pic.png', 'pic.png'].map((name) => `content/${name}`);
  expect((await pack(dir, cache)).sources).toEqual(files);
  expect((await pack(dir, cache)).sources).toEqual(files);
});

test('other settings replace the record, and an unchanged folder writes nothing', async () => {
  const [dir, cache] = [writeFiles(tempDir(), BLOG), new Cache(tempDir())];
  moveClock(0.1);
  await pack(dir, cache);
  const entries = entriesOf(cache);
  const settings = { dateOrder: 'dmy', limits: { attachmentBytes: 1000 } };
  await pack(dir, cache, settings);
  expect(entriesOf(cache)).toEqual(entries);
  const write = vi.spyOn(cache, 'writeUnchecked');
  await pack(dir, cache, settings);
  expect(write).not.toHaveBeenCalled();
});
