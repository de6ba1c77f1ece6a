import { expect, test } from 'vitest';
import { ROOT, textOf } from '../../src/lib/content/html.ts';
import { detectLanguage } from '../../src/lib/content/language.ts';
import { render } from '../helpers/markdown.ts';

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
  ['[gone](other.html) ![lost](a.png)', '<p>gone<span class="address"> (other.html)</span> lost</p>'],
  ['[x](javascript:alert(1))', '<p>x<span class="address"> (javascript:alert(1))</span></p>'],
  ['<b onclick="x()" style="color:red" class="fixed">b</b>', '<b>b</b>'],
  ['<div><b>open</b>', '<b>open</b>'],
  ['### Deep\n\n### Deep', '<h2 id="deep-2"'],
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
