import { describe, expect, test } from 'vitest';
import { ROOT, textOf } from '../../src/lib/content/html.ts';
import { detectLanguage } from '../../src/lib/content/language.ts';
import { render } from '../helpers/markdown.ts';
import { BIN, start, Workspace } from '../helpers/workspace.ts';

test.each([
  'Vec<Point> and Box<B>',
  'a<b and c>d',
  '2~4天，50~90元',
  '$120 and $45',
  '2*3*4',
  'snake_case_name',
  '[note]: later',
  '<script>alert(1)</script>',
  'AT&T &c',
  '#walking today',
])('%s stays as typed', async (text) => {
  const html = await render(text);
  expect(textOf(html)).toBe(text);
  expect(html).not.toMatch(/<(del|em|math|h\d|script)/);
});

test.each([
  ['one\ntwo', 'one<br>two'],
  ['**注意，**正文', '<strong>注意，</strong>正文'],
  ['看https://example.com/a，很好', '<a href="https://example.com/a">https://example.com/a</a>，很好'],
  ['#散步 ok', `<a href="${ROOT}tags/散步/" rel="tag">`.replace('散步', encodeURIComponent('散步'))],
  ['`#code`', '<code>#code</code>'],
  ['[gone](other.html) ![lost](a.png)', '<p>gone lost</p>'],
  ['[x](javascript:alert(1))', '<p>x</p>'],
  ['<b onclick="x()" style="color:red" class="fixed">b</b>', '<b>b</b>'],
  ['<div><b>open</b>', '<b>open</b>'],
  ['### Deep\n\n### Deep', '<h2 id="deep-2">'],
  ['a[^n]\n\n[^n]: note', '<li id="fn_1"><p>note'],
  ['|a|\n|-|\n|b|', '<td>b</td>'],
  ['```js\nconst a\n```', '<span class="hljs-keyword">const</span>'],
  ['$x^2$', '<msup><mi>x</mi>'],
  ['~~gone~~', '<del>gone</del>'],
  ['write to a@example.com', 'href="mailto:a@example.com"'],
])('%j gives %s', async (text, html) => {
  expect(await render(text)).toContain(html);
});

test('Markdown from a folder joins lines and has no hashtags', async () => {
  expect(await render('one\ntwo #three', { dialect: 'markdown', hashtags: false })).toBe('<p>one\ntwo #three</p>\n');
});

test.each([
  ['We walked to the river and it was cold.', 'en', 'ltr'],
  ['今天的天气很好，去了 Starbucks。', 'zh', 'ltr'],
  ['今日はとても寒いです', 'ja', 'ltr'],
  ['วันนี้อากาศดี', 'th', 'ltr'],
  ['ذهبنا إلى النهر', 'ar', 'rtl'],
  ['הלכנו לנהר', 'he', 'rtl'],
  ['Nous avons marché dans la forêt avec les enfants.', 'fr', 'ltr'],
  ['12345', undefined, 'ltr'],
])('%s is in %s', (text, lang, dir) => {
  expect(detectLanguage(text)).toEqual({ lang, dir });
});

describe('limits', () => {
  test('a long real post is within them', async () => {
    const section = `## Part\n\n${'A sentence with *stress*, a [link](https://example.com/) and `code`. '.repeat(8)}\n\n- one\n  - two\n\n`;
    const table = `|a|b|\n|-|-|\n${'|one|two|\n'.repeat(2000)}\n`;
    const diary = 'Went out (again) for a walk & a coffee, 2~3 hours.\n'.repeat(400);
    expect(await render(section.repeat(400) + table + diary)).toContain('<table>');
  });

  test('hostile posts are shown plain and reported, under a cap on memory and processor time', async () => {
    const space = new Workspace();
    const hostile = [
      '>'.repeat(20_000),
      '*a '.repeat(30_000),
      '['.repeat(50_000),
      '- '.repeat(10_000),
      `${'<b>'.repeat(20_000)}</b>`,
      '[a]('.repeat(20_000),
      '`a``'.repeat(30_000),
      `a${' '.repeat(200_000)}b*`,
    ];
    const posts = await Promise.all(hostile.map((text) => space.archive.post('Hostile', text)));
    const car = await space.car({ posts: [...posts, ...(await space.posts(1))] });
    const capped = ['-c', 'ulimit -t 60; exec "$@"', 'sh', process.execPath, '--max-old-space-size=256', BIN];
    const { code, stdout } = await start('sh', [...capped, 'build', car, '--json', ...space.flags]).done;
    expect(code).toBe(0);
    const report = JSON.parse(stdout);
    expect(report.posts).toBe(hostile.length + 1);
    expect(report.problems.map(({ cid }) => cid)).toEqual(posts.toSorted());
    expect(space.page(posts[0])).toContain('&gt;'.repeat(20_000));
  });
});
