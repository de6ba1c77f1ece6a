const lines = (count, line, between = '\n') => Array.from({ length: count }, (_, n) => line(n)).join(between);
const url = (n) => `https://example.com/notes/2021/a_long_walk-${n}?from=list&page=2`;
const link = (n) => `[The *best* walk, no. ${n}](${url(n)})`;
const SENTENCE = 'A sentence with *stress*, a [link](https://example.com/) (and `code`), **too**. ';

/** Sample posts that are long, and that a person could have written. */
export const LONG_POSTS = {
  'a tight list of links': lines(2000, (n) => `- ${link(n)}: worth reading (twice)`),
  'a loose list of links': lines(2000, (n) => `* ${link(n)}`, '\n\n'),
  'a numbered list of links': lines(2000, (n) => `${n + 1}. ${link(n)}`),
  'a nested list of links': `- All\n${lines(2000, (n) => `${'  '.repeat(1 + (n % 3))}- ${link(n)}`)}`,
  'a quoted list of links': lines(2000, (n) => `> - ${link(n)}`),
  'a list of reference links': `${lines(2000, (n) => `- [Walk ${n}][w${n}]`)}\n\n${lines(2000, (n) => `[w${n}]: ${url(n)}`)}`,
  'a list of bare URLs': lines(2000, (n) => `- ${url(n)}`),
  'a bare URL on each line': lines(2000, url),
  'a link on each line': lines(2000, link),
  'a list of links in HTML': `<ul>\n${lines(2000, (n) => `<li><a href="${url(n)}">Walk ${n}</a></li>`)}\n</ul>`,
  'a table of links': `| No. | Walk | Length |\n|--:|---|:-:|\n${lines(2000, (n) => `| ${n} | ${link(n)} | **${n}** km |`)}`,
  'a 500 KB article': lines(800, (n) => `## Part ${n}\n\n${SENTENCE.repeat(8)}`, '\n\n'),
  'a changelog': lines(
    600,
    (n) => `## [1.${n}.0] - 2021-03-04\n### Fixed\n${lines(5, (m) => `- \`max_size\` is kept ([#${m}](${url(m)}))`)}`,
  ),
  'a paper with footnotes': `${lines(2000, (n) => `So it is.[^${n}]`, '\n\n')}\n\n${lines(2000, (n) => `[^${n}]: ${link(n)}`)}`,
};

const CODE = 'export function walk(steps) {\n  return steps.map((step) => [step.from, step.to + 1]);\n}\n';
const MATRIX = `$$\\begin{pmatrix}${lines(8, () => '1&0&0&0&0&0&0&0', '\\\\')}\\end{pmatrix}$$`;

/** Sample comments, as dense with markup as a person writes. */
export const DENSE_COMMENTS = {
  'one word': 'Yes',
  prose: SENTENCE.repeat(60),
  code: `\`\`\`js\n${CODE.repeat(55)}\`\`\``,
  'C#': `\`\`\`cs\n${'public List<Walk> Find(Dictionary<string, int> by) {\n  var all = new List<Walk>();\n}\n'.repeat(55)}\`\`\``,
  'one formula': `$$${'\\frac{a_i^2}{b+c}+'.repeat(60)}1$$`,
  'short formulas': 'so $x$ and $y^2$, '.repeat(250),
  'a matrix': MATRIX,
  links: lines(50, link),
  'pointers and stars': 'take char *name and a[i] < b, see _this or a<b, '.repeat(100),
  'a table': `|a|b|c|\n|-|-|-|\n${'|1|2|3|\n'.repeat(500)}`,
  'a thread of quotes': lines(40, (n) => `${'> '.repeat(1 + (n % 5))}${SENTENCE}\nreply`),
  'a long URL': `https://example.com/?q=${'a%20b&c=d.e,'.repeat(160)}`,
  Chinese: '今天**天气**很好，看https://example.com/a，很好。'.repeat(100),
};
