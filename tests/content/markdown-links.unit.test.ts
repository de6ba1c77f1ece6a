import { describe, expect, test } from 'vitest';
import { textOf } from '../../src/lib/content/html.ts';
import { render } from '../helpers/markdown.ts';

const markdown = (text, options = {}) => render(text, { dialect: 'markdown', hashtags: false, ...options });
const idsOf = (html) => Array.from(html.matchAll(/ id="([^"]*)"/g), ([, id]) => id);
const targetsOf = (html) => Array.from(html.matchAll(/<a href="#([^"]*)"/g), ([, id]) => id);

describe('links to headings', () => {
  test.each([
    ['GitHub', "Who's at lock 2.1?", 'whos-at-lock-21', 'whos-at-lock-2-1'],
    ['GitHub', 'Café & v1.2', 'café--v12', 'cafe-v1-2'],
    ['Hugo', 'नदी', 'नद', 'नदी'],
    ['Kramdown', '3. Über locks', 'ber-locks', '3-uber-locks'],
    ['Zola', "Who's on the Straße", 'who-s-on-the-strasse', 'whos-on-the-straße'],
    ['the author', 'Locks {#My_Locks}', 'My_Locks', 'my-locks'],
  ])('the id that %s gives %j works from anywhere', async (_tool, heading, theirs, ours) => {
    const html = await markdown(`[a](#${theirs})\n\n## ${heading}`);
    expect(html).toContain(`<h2 id="${ours}"`);
    expect(targetsOf(html)).toEqual([ours]);
    expect(idsOf(html)).toContain(theirs);
    const [, fromAnotherPost] = /#([^"]*)"/.exec(await markdown(`[a](../locks/#${theirs})`));
    expect(idsOf(html)).toContain(fromAnotherPost);
  });

  test.each([
    ['[a](#lock-1) [b](#lock-2)', ['lock-2', 'lock-3']],
    ['[a](#lock-2) [b](#lock-3)', ['lock-2', 'lock-3']],
    ['[a](#lock-2)', ['lock-3']],
  ])('repeated headings are counted as the writer of %s counted them', async (links, targets) => {
    const html = await markdown(`${links}\n\n## Lock\n\n## Lock\n\n## Lock`);
    expect(targetsOf(html)).toEqual(targets);
    expect(idsOf(html)).toEqual(['lock', 'lock-2', 'lock-1', 'lock-3']);
  });

  test('ids in HTML work, and take none from a heading, a footnote or the theme', async () => {
    const text = '<p id="lock">a</p><p id="_search">b</p><p id="fn_1">c</p><ul id="To_Do"><li>d</ul>\n\n## Lock[^n]';
    const html = await markdown(`${text}\n\n[a](#_search) [b](#To_Do) [c](#lock)\n\n[^n]: note`);
    expect(idsOf(html)).toEqual(['search', 'fn-1', 'To_Do', 'to-do', 'lock', 'fn_ref1', 'fn_1']);
    expect(targetsOf(html)).toEqual(['search', 'to-do', 'lock']);
  });

  test.each([
    ['## See [this](gone.html)', 'see-this'],
    ['## 2*3*4', '2-3-4'],
  ])('%j keeps its published id', async (text, id) => {
    expect(idsOf(await markdown(text))[0]).toBe(id);
  });

  test("a comment's ids all have its prefix", async () => {
    const html = await markdown('<p id="Top_1">a</p>\n\n[a](#Top_1)', { idPrefix: '_c_' });
    expect([idsOf(html), targetsOf(html)]).toEqual([['_c_top-1'], ['_c_top-1']]);
  });
});

describe('schemes', () => {
  test.each(['gopher://example.org/1', 'matrix:r/a:example.org', 'GEO:1,2', 'sms:+100'])(
    '%s is a link',
    async (url) => {
      expect(await render(`[a](${url})`)).toContain(`<a href="${url}">`);
      expect(await render(`<a href="${url}">a</a>`)).toContain(`<a href="${url}">`);
    },
  );

  test.each(['vbscript:x', 'file:///a', 'ms-msdt:x', 'data:text/html,x', 'http:a'])('%s is shown', async (url) => {
    for (const html of [await render(`[a](${url})`), await render(`<a href="${url}">a</a>`)]) {
      expect(html).not.toContain('href');
      expect(textOf(html)).toBe(`a (${url})`);
    }
  });
});

test.each([
  ['> [!TIP]\n> Go *now*', /alert-tip">\n<p class="alert-title">Tip<\/p>\n<p>Go <em>now/],
  ['> [!danger]- Deep *water*\n>\n> Stay', /alert-caution.*Deep <em>water<\/em><\/p>\n<p>Stay/s],
  ['> \\[!TIP]\n> Go', /<blockquote>\n<p>\[!TIP\]/],
  ['fan*tas*tic', /fan<em>tas<\/em>tic/],
  ['a <!--> b --> &#12345678;', /a {2}b --&gt; &amp;#12345678;/],
  ['a[^n]\n\n[^n]: one\n \n    two\n\n    - three\n\nafter', /after.*<li id="fn_1"><p>one<\/p>\n<p>two.*<li>three/s],
  ['a[^N]\n[^n]: one', /href="#fn_1".*<li id="fn_1"><p>one/s],
  ['> a[^n]\n>\n> [^n]: one', /href="#fn_1".*<li id="fn_1"><p>one/s],
])('in Markdown, %j gives %s', async (text, html) => {
  expect(await markdown(text)).toMatch(html);
});

test("prose has GitHub's alerts and no others", async () => {
  expect(await render('> [!NOTE]\n> Wet')).toMatch(/alert-title">Note<\/p>\n<p>Wet/);
  expect(textOf(await render('> [!sic] so'))).toBe('[!sic] so');
});

test('a player takes its first source, and <source> is text elsewhere', async () => {
  const sources = '<track src="a.vtt"><source src="https://example.org/a"><source src="https://example.org/b">';
  const html = await render(`<audio>${sources}</audio> cp <source>`);
  expect(textOf(html)).toBe('https://example.org/a cp <source>');
});
