import { expect, test } from 'vitest';
import { textOf } from '../../src/lib/content/html.ts';
import { fieldsOf } from '../../src/lib/pack/front-matter/parse.ts';
import { folderDeclaresMath, postDeclaresMath } from '../../src/lib/pack/source/math.ts';
import { render } from '../helpers/markdown.ts';

const tex = String.raw;
const markdown = (text: string, math = false) => render(text, { dialect: 'markdown', hashtags: false, math });

async function expectOneFormula(text: string, math: boolean) {
  const html = await markdown(text, math);
  expect(html.match(/<math/g)).toHaveLength(1);
  expect(textOf(html)).not.toMatch(/[$\\_]/);
}

test.each([
  tex`so \(a^2\) holds`,
  tex`\[ \frac{a}{b} \]`,
  'the rest is $2 - p$ of it',
  'so $$a_1 + b_1$$ holds',
  'so\n$$\na_1\n=\nb\n- c\n\n+ d\n$$\nholds',
  '- so\n  $$\n  a_1\n  - b\n  $$',
  '> $$\n> a_1\n> $$',
  '| a |\n|-|\n| $P(a|b)$ |',
  '<div>so $a &lt; b$</div>',
  '_so $a_{1}$ and_ it',
  '设$x_1$为起点',
  tex`\begin{align}a&=b\\c&=d\nonumber\end{align}`,
  tex`\begin{eqnarray}a&=&b\end{eqnarray}`,
  tex`\begin{multline}a\\b\end{multline}`,
  tex`$$\newcommand{\half}[1]{\frac{#1}{2}}$$ and $\half{x}$`,
])('%j is one formula', (text) => expectOneFormula(text, false));

test.each([
  'so $ a + b $ holds',
  tex`so \\(x\_1\\) holds`,
  tex`$f\_\{i\}$`,
  'the $n$th',
  '$ Value $',
  tex`$$f\[v\] \+ \\max \\\{a\\\}$$`,
  tex`\\[ \\alpha \\]`,
])('%j is one formula where maths is declared', async (text) => {
  await expectOneFormula(text, true);
});

test.each([
  'from $5 to $10, or $5-$10',
  'it is 5$ here and 7$ there',
  'set $HOME/$USER and $PATH:$GOPATH or $A and $B',
  tex`see \[2\] and \[sic\] \(in short\) for file\(s\)`,
  'lunch is $$ and dinner is $$$',
  '花了$5，又花了$6',
  'type <code>$x$</code>',
])('%j holds no formula, declared or not', async (text) => {
  for (const math of [false, true]) expect(await markdown(text, math)).not.toContain('<math');
});

test('references give the numbers of earlier and later equations', async () => {
  const equations = tex`\begin{align}a\label{a}\\b\tag{x}\label{b}\\c\label{c}\end{align}`;
  const html = await markdown(`See \\eqref{c}.\n\n${equations}\n\nSee \\eqref{a}, $\\eqref{b}$.`);
  expect(textOf(html)).toBe('See (2). a(1)b(x)c(2) See (1), (x).');
});

test.each([tex`$\nosuch{a_1}$`, tex`$\def\a{\a\a}\a$`, tex`$\eqref{none}$`])('%s shows its source', async (text) => {
  expect(textOf(await markdown(text))).toBe(text);
});

test.each([
  [{ use_math: true }, '', true],
  [{ extra: { katex: true } }, '', true],
  [{ mathjax: false }, '', false],
  [{}, '<script src="/MathJax.js"></script>', true],
  [{}, 'On MathJax', undefined],
])('a post with %j and %j declares maths: %s', (fields, text, declares) => {
  expect(postDeclaresMath(fieldsOf(fields), text)).toBe(declares);
});

test.each([
  ['hugo.toml', '[params]\nmath = true', true],
  ['_config.yml', 'mathjax: false', false],
  ['_includes/head.html', '<script src="katex.js"></script>', true],
  ['_layouts/post.html', '{% if page.mathjax %}<script src="MathJax.js"></script>{% endif %}', false],
])('%s with %j declares maths: %s', (file, text, declares) => {
  expect(folderDeclaresMath({ top: [], paths: [file], read: () => text })).toBe(declares);
});
