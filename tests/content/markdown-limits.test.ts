import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { limitsSchema } from '../../src/lib/config/limits.ts';
import { textOf } from '../../src/lib/content/html.ts';
import { GuardedLexer } from '../../src/lib/content/markdown/lexer.ts';
import { TextRenderer } from '../../src/lib/content/markdown/renderer.ts';
import { splitFrontMatter, textIn } from '../../src/lib/pack/front-matter/parse.ts';
import { MalformedError } from '../../src/lib/support/errors.ts';
import { DENSE_COMMENTS, LONG_POSTS } from '../helpers/long-posts.ts';
import { render } from '../helpers/markdown.ts';

const CID = 'bafkreifzjut3te2nhyekklss27nh3k72ysco7y32koao5eei66wof36n5e';
const DIALECTS = ['prose', 'markdown'];
const LONG = 'a'.repeat(5000);
const table = (columns, rows) => `${'|a'.repeat(columns)}|\n${'|-'.repeat(columns)}|\n${'b\n'.repeat(rows)}`;
const fenced = (language, code) => `\`\`\`${language}\n${code}\n\`\`\`\n`;
const growth = (markdownGrowth) => ({ limits: limitsSchema.parse({ markdownGrowth }) });

/** How often a method ran before the text was refused for its size: the refusal must come before the memory is used. */
async function callsBeforeRefusal(prototype, method, text, options = {}) {
  const spy = vi.spyOn(prototype, method);
  try {
    await expect(render(text, options)).rejects.toThrow('limits.markdownGrowth');
    return spy.mock.calls.length;
  } finally {
    spy.mockRestore();
  }
}

describe.each(DIALECTS)('in %s', (dialect) => {
  test.each(Object.keys(LONG_POSTS))('%s renders', async (name) => {
    const html = await render(LONG_POSTS[name], { dialect });
    expect(html.split('<a href="https://example.com/').length).toBeGreaterThan(2000);
  });

  test.each(Object.keys(DENSE_COMMENTS))('a comment with %s renders in 5,000 steps a character', async (name) => {
    const text = DENSE_COMMENTS[name];
    expect(await render(text, { dialect, maxWork: 5000 * (text.length + 200) })).toBe(await render(text, { dialect }));
  });
});

describe('the size of the HTML', () => {
  test('is within the limit, or the text is refused', async () => {
    const pieces = fc.constantFrom(
      ...['[r]', '![r]', '[][r]', '![d]', '[^n]', '#tag ', '$x$ ', '"', '>', '- ', '# a\n', '\n', '\n\n', 'b\n', '|'],
      ...['<table>', '</table>', '<b>', '</i>', '<li>', '*', '`', 'a@b.c ', table(150, 1), fenced('js', '1,1,1')],
    );
    const definitions = `\n\n[r]: http://a.b/${'"'.repeat(300)}\n[d]: data:image/png;base64,${'A'.repeat(300)}\n[^n]: a`;
    const texts = fc
      .array(fc.tuple(pieces, fc.constantFrom(1, 3, 100)), { maxLength: 5 })
      .map((runs) => runs.map(([piece, times]) => piece.repeat(times)).join('') + definitions);
    const outcomes = new Set();
    const check = async (text, dialect, markdownGrowth) => {
      const html = await render(text, { dialect, ...growth(markdownGrowth) }).catch((error) => error);
      outcomes.add(typeof html);
      if (typeof html === 'string') expect(html.length).toBeLessThanOrEqual(markdownGrowth * (text.length + 200));
      else expect(html).toMatchObject({ constructor: MalformedError, message: expect.stringContaining('limits.') });
    };
    const property = fc.asyncProperty(texts, fc.constantFrom(...DIALECTS), fc.constantFrom(1, 4, 32), check);
    await fc.assert(property, { seed: 7, numRuns: 400 });
    expect(outcomes.size).toBe(2);
  });

  test('stops a table while its rows are being padded', async () => {
    expect(await callsBeforeRefusal(GuardedLexer.prototype, 'inline', table(5000, 8000))).toBeLessThan(150_000);
  });

  test.each([
    ['link', '[r] ', `http://a.b/${LONG}`],
    ['link', '[r] ', `http://a.b/ "${LONG}"`],
    ['link', '[][r] ', LONG],
    ['link', '[r] ', LONG],
    ['image', '![r] ', `data:image/png;base64,${LONG}`],
  ])('stops early when one definition serves every %s, as %j', async (method, use, target) => {
    const text = `${use.repeat(2000)}\n\n[r]: ${target}`;
    expect(await callsBeforeRefusal(TextRenderer.prototype, method, text)).toBeLessThan(200);
  });

  test.each([
    ['js', '1,'.repeat(100)],
    ['math', 'x+'.repeat(100)],
  ])('stops early among blocks of %s', async (language, code) => {
    const text = fenced(language, code).repeat(100);
    await render(fenced(language, 'x'));
    expect(await callsBeforeRefusal(TextRenderer.prototype, 'code', text, growth(2))).toBeLessThan(50);
  });

  test('counts the tags that close what an author left open', async () => {
    const text = `</blockquote>${'<blockquote>'.repeat(35)}`;
    await expect(render(text, growth(1))).rejects.toThrow('limits.markdownGrowth');
  });

  test('refuses a text in the same way whether or not a library is loaded yet', async () => {
    vi.resetModules();
    const fresh = await import('../helpers/markdown.ts');
    const fetchFiles = vi.fn(() => Promise.reject(new Error('fetched')));
    const text = `![](ipfs://${CID})\n\n${fenced('js', '1,'.repeat(400))}`;
    for (const _state of ['not loaded', 'loaded'])
      await expect(fresh.render(text, { ...growth(2), fetchFiles })).rejects.toThrow('limits.markdownGrowth');
  });
});

test.each([
  ['open brackets', '[a '.repeat(10_000)],
  ['open link targets', '[a]( '.repeat(8000)],
  ['open comments', 'a <!-- '.repeat(6000)],
  ['open emphasis', `${'*a '.repeat(5000)} b*`],
  ['open strikethrough', `${'~~a '.repeat(5000)} b~~`],
  ['a URL that ends in many marks', `http://a.b/${`${'.'.repeat(150)}é`.repeat(100)}`],
  ['a long word that mentions base64', `;base64,${'a.'.repeat(15_000)} *`],
  ['lines that might be a heading', `- a\n${'  b\n'.repeat(12_000)}`],
  ['lines that might be HTML', `- a\n${'  a\n  <br>\n  # h\n'.repeat(6000)}`],
  ['a list item that runs on', `- a\n  |a|\n  |-|\n${'b\n'.repeat(100_000)}`],
  ['a quote that runs on', '> # a\nb\n'.repeat(1000)],
  ['code that is one endless declaration', fenced('c', `${'a '.repeat(20)}\n`.repeat(700))],
  ['C# that is all type arguments', fenced('cs', `${'a<b> '.repeat(8)}\n`.repeat(125))],
  ['code with open brackets', fenced('php', `${'a('.repeat(20)}\n`.repeat(700))],
  ['half a million paragraphs', 'a\n\n'.repeat(500_000)],
])('%s would take too long', async (_name, text) => {
  await expect(render(text)).rejects.toThrow('limits.markdownWork');
});

test('a caller can allow less work', async () => {
  await expect(render('*a*', { maxWork: 100 })).rejects.toThrow('too long for a text of its length');
});

test.each(['<b></i>', '<li><dd>'])('%s many times over nests too deeply', async (tags) => {
  await expect(render(`${tags.repeat(300)}</b>`)).rejects.toThrow('limits.markdownDepth');
});

test.each([
  '\\begin{alignat}{1000}a\\end{alignat}',
  '\\begin{alignedat}{1e3}a\\end{alignedat}',
  '\\def1{aa}1',
  `\\begin{matrix}${'&'.repeat(600)}${'\\\\a'.repeat(90)}\\end{matrix}`,
])('a formula that could grow without end stays as typed: %#', async (tex) => {
  expect(textOf(await render(fenced('math', tex)))).toBe(tex);
});

test('a few aligned columns are still a formula', async () => {
  expect(await render('$$\\begin{alignat*}{2}a&=b&c&=d\\end{alignat*}$$')).toContain('<mtable');
});

test('deeply nested code stays plain', async () => {
  expect(await render(fenced('js', '`${\n'.repeat(200)))).not.toContain('<span');
});

test('an error from inside a library is a fault of the text, and one from fetching is not', async () => {
  const spy = vi.spyOn(GuardedLexer.prototype, 'lex').mockImplementationOnce(() => {
    throw new RangeError('Maximum call stack size exceeded');
  });
  await expect(render('a')).rejects.toBeInstanceOf(MalformedError);
  spy.mockRestore();
  const failure = new Error('disk full');
  await expect(render(`![](ipfs://${CID})`, { fetchFiles: () => Promise.reject(failure) })).rejects.toBe(failure);
});

describe.each(['constructor', '__proto__', 'toString', 'hasOwnProperty'])('%s is a name like any other', (name) => {
  test.each([
    '[a][NAME]',
    '[a][NAME]\n\n[NAME]: https://a.b/',
    'a[^NAME] b\n\n[^NAME]: note',
    'a[^NAME]',
    '```NAME\nNAME\n```',
    '```python\nNAME\n```',
    '<NAME>a</NAME>',
    '<b NAME="a" class="NAME">a</b> &NAME;',
    '$\\NAME$',
    '$\\begin{NAME}a\\end{NAME}$',
    '$\\color{NAME}a$',
    '$\\textcolor{NAME}{a} \\colorbox{NAME}{a}$',
    '$\\color[NAME]{1}a$',
    '$\\ce{NAME}$',
  ])('in %j', async (template) => {
    const html = await render(template.replaceAll('NAME', name));
    expect(html).not.toMatch(/native code|\[object|undefined/);
    if (template.includes('$')) return;
    const otherHtml = await render(template.replaceAll('NAME', name.replace('r', 'Q')));
    expect(html).toBe(otherHtml.replaceAll('Q', 'r'));
  });

  test('in front matter', () => {
    for (const text of [`---\n${name}: a\ntitle: b\n---\n`, `{"${name}": "a", "title": "b"}\n`]) {
      const { fields } = splitFrontMatter(text);
      expect([textIn(fields, name.toLowerCase().replaceAll('_', '')), textIn(fields, 'title')]).toEqual(['a', 'b']);
    }
  });
});
