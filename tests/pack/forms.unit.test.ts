import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { packed } from '../helpers/pack.ts';

const MARCH_4 = Date.UTC(2021, 2, 4) / 1000;
const one = async (name, text, settings) => (await packed({ [name]: text }, settings)).articles[0];

test.each([
  ['YAML', 'a.md', '---\ntitle: Hi\ndate: 2021-03-04\ntags: [x, y]\n---\nBody'],
  ['TOML', 'a.md', '+++\ntitle = "Hi"\ndate = 2021-03-04\ntags = ["x", "y"]\n+++\nBody'],
  [
    "Zola's taxonomies",
    'a.md',
    '+++\ntitle = "Hi"\ndate = 2021-03-04T00:00:00\n[taxonomies]\ntags = ["x", "y"]\n+++\nBody',
  ],
  ["Hugo's JSON", 'a.md', '{\n"title": "Hi", "date": "2021-03-04", "params": {\n}\n, "tags": ["x", "y"]\n}\nBody'],
  ["Eleventy's JSON", 'a.md', '---json\n{"title": "Hi", "date": "2021-03-04", "tags": "x, y"}\n---\nBody'],
  ['keys in any case', 'a.markdown', '---\nTITLE: Hi\nPubDate: Mar 04 2021\nTags: x y\n---\nBody'],
  ['`published` as the date', 'a.mdx', '---\ntitle: Hi\npublished: 2021-03-04\ntags:\n  - "#x"\n  - y\n---\nBody'],
  [
    'the date in the name, and a heading',
    '_posts/2021-03-04-a.md',
    '---\npublished: true\ntags: x\ncategory: y\n---\n# *Hi*\n\nBody',
  ],
  ["Zola's time in the name", '2021-03-04T00:00:00Z_a.md', '---\ntitle: Hi\ntags: [x,\ny]\n---\nBody'],
  ['a page bundle, and an underlined heading', '2021-03-04-a/index.md', '---\ntags: x，y\n---\nHi\n==\nBody'],
])('front matter: %s', async (_name, file, text) => {
  expect(await one(file, text)).toMatchObject({
    title: 'Hi',
    slug: 'a',
    created_at: MARCH_4,
    tags: ['x', 'y'],
    content: 'Body',
    format: 'markdown',
  });
});

test('a file with no front matter is a post, and a title keeps its digits', async () => {
  expect(await one('My Note.md', '---\n\nBetween rules\n\n---\n')).toMatchObject({
    title: '',
    slug: 'my-note',
    content: '---\n\nBetween rules\n\n---',
  });
  expect((await one('a.md', '---\ntitle: 1.10\n---\n')).title).toBe('1.10');
});

test.each([
  ['2021-3-4', {}, '2021-03-04T00:00:00'],
  ['2021/03/04 15:30', {}, '2021-03-04T15:30:00'],
  ['2021-03-04 15:30:00 +0800', {}, '2021-03-04T07:30:00'],
  ['2021-03-04T15:30:00.5-05:00', { timeZone: 'Asia/Tokyo' }, '2021-03-04T20:30:00'],
  ['2021-07-04 15:30', { timeZone: 'Europe/Paris' }, '2021-07-04T13:30:00'],
  ['2021年3月4日', {}, '2021-03-04T00:00:00'],
  ['20210304', {}, '2021-03-04T00:00:00'],
  ['March 4th, 2021 3:30 PM', {}, '2021-03-04T15:30:00'],
  ['4 Sept 2021', {}, '2021-09-04T00:00:00'],
  ['Thu, 04 Mar 2021 15:30:00 GMT', {}, '2021-03-04T15:30:00'],
  ['2021-03-04 10:00 PST', {}, '2021-03-04T18:00:00'],
  ['13/04/2021', {}, '2021-04-13T00:00:00'],
  ['04/13/2021', {}, '2021-04-13T00:00:00'],
  ['03.04.2021', {}, '2021-04-03T00:00:00'],
  ['03/04/2021', { dateOrder: 'mdy' }, '2021-03-04T00:00:00'],
  ['202103041530', {}, '2021-03-04T15:30:00'],
  ['Thu Mar  4 10:00:00 PST 2021', {}, '2021-03-04T18:00:00'],
  ['"[[2021-03-04]]"', {}, '2021-03-04T00:00:00'],
  ['1614816000', {}, '2021-03-04T00:00:00'],
])('the date %s with %j is %s', async (written, settings, iso) => {
  expect(
    new Date((await one('a.md', `---\ndate: ${written}\n---\n`, settings)).created_at * 1000).toISOString(),
  ).toContain(iso);
});

const WESTERN = '---\ntitle: Café à Noël\n---\n“Não há informação” – it’s 5 €.\nSecond line\n';
const CHINESE = '---\ntitle: 雨后\n---\n昨夜下了一场雨，早上的石阶还是湿的。\n第二行\n';

test.each([
  ['UTF-8 with a mark', WESTERN, (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', CHINESE, (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['UTF-16BE', CHINESE, (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['unmarked UTF-16', WESTERN, (text) => Buffer.from(text, 'utf16le')],
  ['Windows-1252', WESTERN, (text) => iconv.encode(text, 'windows-1252')],
  ['GBK', CHINESE, (text) => iconv.encode(text, 'gbk')],
  ['short GBK', '今天很好', (text) => iconv.encode(text, 'gbk')],
  ['CRLF', WESTERN, (text) => text.replaceAll('\n', '\r\n')],
  ['CR', WESTERN, (text) => text.replaceAll('\n', '\r')],
])('%s gives the root of the clean file', async (_name, text, save) => {
  expect((await packed({ 'a.md': save(text) })).root).toBe((await packed({ 'a.md': text })).root);
});

test('a stated encoding settles what cannot be told', async () => {
  expect((await one('a.md', iconv.encode('Привет, мир', 'windows-1251'), { encoding: 'windows-1251' })).content).toBe(
    'Привет, мир',
  );
});

test.each([
  [{ 'a.md': '---\ndate: 03/04/2021\n---\n' }, /a\.md: .* its date 03\/04\/2021 could have the day or the month first/],
  [{ 'a.md': '---\ndate: 2021-03-04 10:00 CST\n---\n' }, /a\.md: .* its date .* has a zone that can mean several/],
  [{ 'a.md': '---\na: b\nc: [d\n---\n' }, /a\.md: its YAML .* line \d/],
  [{ 'a.md': '---\ndate: 2021-02-30\n---\n' }, /a\.md: .* its date "2021-02-30" is impossible/],
  [{ 'a.md': iconv.encode('Привет, мир', 'windows-1251') }, /a\.md: its encoding cannot be told/],
  [
    { 'a.md': iconv.encode('오늘은 날씨가 아주 좋습니다. 우리는 공원에 갔습니다.', 'euc-kr') },
    /a\.md: its encoding cannot be told/,
  ],
  [{ 'a.md': Buffer.concat([Buffer.from('café '), Buffer.from([0xe9])]) }, /a\.md: its encoding cannot be told/],
  [
    { 'a.md': '---\ntitle: [\n---\n', 'b.md': '---\ndraft: true\nText' },
    /a\.md: its YAML front matter cannot be read.*b\.md: its front matter has no closing/s,
  ],
])('ambiguity %# names the file and the cause', async (files, message) => {
  const { skipped, warnings } = await packed(files);
  expect([...skipped, ...warnings].map(({ file, reason }) => `${file}: ${reason}`).join('\n')).toMatch(message);
});
