import { describe, expect, test } from 'vitest';
import { GENERATORS } from '../../src/lib/pack/generators/index.ts';
import { SIMPLIFIED } from '../../src/lib/pack/syntax/context.ts';
import { plainMarkdown } from '../../src/lib/pack/syntax/index.ts';
import { MaskedText } from '../../src/lib/pack/syntax/masked-text.ts';
import { render } from '../helpers/markdown.ts';
import { packed } from '../helpers/pack.ts';

/** Rewrites `text` as a post of the generator `name`. Runs of blank lines count as one. */
async function rewritten(name, text, more = {}) {
  const body = new MaskedText(text);
  const generator = { syntax: GENERATORS.find((each) => each.name === name)?.syntax };
  const source = { file: name === 'Astro' ? 'a.mdx' : 'a.md', body, fields: new Map(), generator, rules: {} };
  const reasons = await plainMarkdown({ ...source, include: () => undefined, titleAt: () => 'The mill', ...more });
  return {
    reasons,
    markdown: body
      .restore()
      .replace(/\n( *\n)+/g, '\n\n')
      .trim(),
  };
}

const becomes = async (name, text, markdown) => expect((await rewritten(name, text)).markdown).toBe(markdown);
const shown = async (name, text, more) => render((await rewritten(name, text, more)).markdown, { dialect: 'markdown' });
const VIDEO = '[Video on YouTube](<https://www.youtube.com/watch?v=abc>)';

describe('built-in tags', () => {
  test.each([
    ['Hugo', '{{< figure src="a.png" alt="Weir" caption="At dusk" >}}', '![Weir](<a.png>)\n*At dusk*'],
    ['Hugo', '{{< figure src="a.png" alt="Weir" width="300px" >}}', '![Weir\\|300](<a.png>)'],
    ['Hugo', '{{< figure src="a.png" width="50%" >}}', '<img src="a.png" alt="" width="50%">'],
    ['Hugo', '{{< figure src="a.png" alt=`A "weir"` link="/b/" >}}', '[![A "weir"](<a.png>)](</b/>)'],
    ['Hugo', 'See {{< youtube abc >}}.', `See ${VIDEO}.`],
    ['Hugo', '{{< x user="ann" id="12" >}}', '[Post on X](<https://x.com/ann/status/12>)'],
    ['Hugo', '{{< gist ann 12abc >}}', '[Gist on GitHub](<https://gist.github.com/ann/12abc>)'],
    ['Hugo', '[a]({{< relref "b.md#c" >}})', '[a](@/b.md#c)'],
    [
      'Hugo',
      '{{% details summary="More" %}}\nMud\n{{% /details %}}',
      '<details><summary>More</summary>\n\nMud\n\n</details>',
    ],
    ['Hugo', '{{< kbd Ctrl >}} {{< ruby 堰 せき >}}', '<kbd>Ctrl</kbd> <ruby>堰<rt>せき</rt></ruby>'],
    ['Zola', '{{ youtube(id="abc", autoplay=true) }}', VIDEO],
    ['Zola', '{% quote(author="Ann") %}\nMud\n{% end %}', '> Mud\n> \n> — Ann'],
    ['Hexo', '{% asset_img a.png The weir %}', '![The weir](<a.png>)'],
    ['Hexo', '{% post_link mill %}', '[The mill](<@/mill>)'],
    ['Hexo', '{% note warning %}\nMud\n{% endnote %}', '> [!WARNING]\n> \n> Mud'],
    ['Hexo', 'It is {% label danger@deep %}.', 'It is deep.'],
    ['Jekyll', '[a]({{ "/b/" | relative_url }})', '[a](/b/)'],
    ['Jekyll', '{% include video id="abc" provider="youtube" %}', VIDEO],
    ['Jekyll', '{% assign n = "mill" %}{% if n == "mill" %}{{ n }}{% else %}weir{% endif %}', 'mill'],
    ['Eleventy', '{% image "./a.png", "The weir" %}', '![The weir](<./a.png>)'],
    ['Pelican', '{% youtube abc %} {{ kept }}', `${VIDEO} {{ kept }}`],
    ['plain', '{{< youtube abc >}} [a]({% post_url b %}) {{ kept }}', `${VIDEO} [a](@/b) {{ kept }}`],
  ])('%s: %j', becomes);

  test('a note stays in its list item', async () => {
    const html = await shown('Hugo', '1. One\n\n   {{< notice >}}\n   Mud\n   {{< /notice >}}\n2. Two');
    expect(html).toMatch(/<li>.*One.*Mud.*<\/li>\s*<li>.*Two/s);
    expect(html.match(/<ol/g)).toHaveLength(1);
  });

  test("the names of Hexo's tabs outlive the comments that hold them", async () => {
    const text = '{% tabs t %}\n<!-- tab By boat@fa-ship -->\nRow\n<!-- endtab -->\n{% endtabs %}';
    const { articles } = await packed({ '_config.yml': '', 'source/_posts/a.md': text });
    expect(articles[0].content).toMatch(/\*\*By boat\*\*\s+Row/);
  });
});

describe("a theme's own tags", () => {
  test.each([
    ['Hugo', '{{< box >}}\n{{< inner >}}Mud{{< /inner >}}\n{{< /box >}}', 'Mud'],
    [
      'Hugo',
      '{{< card title="Mill" href="/b/" blurb="Built of flint" class="a b" >}}',
      '[Mill](</b/>)\n\nBuilt of flint',
    ],
    ['Hugo', 'The {{< term "leat" >}} is dry {{< icon "sun" >}}', 'The leat is dry'],
    ['Jekyll', '{% include photo.html file="a.jpg" description="At dusk" %}', '![At dusk](<a.jpg>)\n*At dusk*'],
    ['Hexo', '{% pdf ./map.pdf %}', '[./map.pdf](<./map.pdf>)'],
    ['Astro', 'import a from "./a.png";\n\n<Image src={a} alt="Weir" width={300} />', '![Weir\\|300](<./a.png>)'],
    ['Astro', '<Tabs>\n  <TabItem label="Boat">\n    Row\n  </TabItem>\n</Tabs>', '**Boat**\n\nRow'],
  ])('%s: %j', becomes);
});

describe('kinds of Markdown', () => {
  test.each([
    ['Astro', ':::tip[Boots]\nMud\n:::', '> [!TIP] Boots\n> \n> Mud'],
    ['plain', '::: warning Boots\nMud\n:::', '> [!WARNING] Boots\n> \n> Mud'],
    ['Pelican', '!!! note "Boots"\n    Mud', '> [!NOTE] Boots\n> \n> Mud'],
    ['Pelican', 'Run:\n\n    :::python\n    x = 1', 'Run:\n\n```python\nx = 1\n```'],
    ['Hugo', ':tada: at 10:100:30 in a::b::c :no_such:', '🎉 at 10:100:30 in a::b::c :no_such:'],
    ['Hugo', '```go {title="a.go"}\nx\n```', '**`a.go`**\n```go\nx\n```'],
    ['Jekyll', '![Weir](a.png){: .left width="300" }', '![Weir\\|300](a.png)'],
    ['Jekyll', '| a | b |\n| c | d |', '| | |\n|---|---|\n| a | b |\n| c | d |'],
    ['Jekyll', 'An OS map\n\n*[OS]: Ordnance Survey', 'An <abbr title="Ordnance Survey">OS</abbr> map'],
  ])('%s: %j', becomes);

  test("Kramdown's definitions and Markdown in HTML", async () => {
    const html = await shown('Jekyll', 'Leat\n: A *small* channel\n\n<div markdown="1">\n**Mud**\n</div>');
    expect(html).toMatch(/<dt>.*Leat.*<\/dt>\s*<dd>.*<em>small<\/em>.*<\/dd>\s*<\/dl>.*<strong>Mud/s);
    expect(html).not.toContain('&lt;');
  });

  test("Hexo's line breaks are kept in prose, and not in code or formulas", async () => {
    const html = await shown('Hexo', 'One\nTwo\n\n```\na\nb\n```\n\n$$\nx^2\n+ y\n$$', {
      rules: { keepsLineBreaks: true },
    });
    expect(html.match(/<br/g)).toHaveLength(1);
    expect(html).toContain('<math');
  });
});

describe('code', () => {
  const code = '<!-- a --> <script>b</script> {{< c >}} {% d %} :tada: {: .e} [f](a.md)\n\n    :::g';

  test.each([
    ['_config.yml', `\`\`\`html\n${code}\n\`\`\``],
    ['_config.yml', `{% highlight html %}\n${code}\n{% endhighlight %}`],
    ['_config.yml', `{% codeblock lang:html %}\n${code}\n{% endcodeblock %}`],
    ['hugo.toml', `{{< highlight html "linenos=true" >}}\n${code}\n{{< /highlight >}}`],
  ])('is never rewritten (%#)', async (settings, text) => {
    const { articles, warnings } = await packed({ [settings]: '', 'a.md': text });
    expect(articles[0].content).toBe(`\`\`\`html\n${code}\n\`\`\``);
    expect(warnings).toEqual([]);
  });

  test.each(['<pre><b>a</b> :tada: {: .b}\n</pre>', '<code>:tada:</code>', '`{% a %}`', 'A\n\n    {% a %} :tada:'])(
    '%j stays as it is',
    (text) => becomes('Jekyll', text, text),
  );

  test('a stray backtick hides no link', async () => {
    const { articles } = await packed({ 'a.md': 'A ` tick\n\n[b](b.md) and `code`', 'b.md': 'B' });
    expect(articles.find(({ slug }) => slug === 'a').content).toContain('[b](../b/)');
  });
});

describe('HTML', () => {
  test.each([
    ['plain', 'A<style>p {}</style><script>b()</script>', 'A'],
    ['plain', '<iframe src="//example.com/v" title="Tour"></iframe>', '<a href="https://example.com/v">Tour</a>'],
    ['plain', '<form><label>Write to me</label><input name="a"></form>', 'Write to me'],
    ['plain', 'A <svg width="16"><path d="M0 0"/></svg>', 'A'],
  ])('%s: %j', becomes);

  test('a drawing becomes an attached picture, with its style sheet', async () => {
    const inside = '<style>rect{fill:red}</style><rect width="9" height="9"/></svg>';
    const { articles, json, text } = await packed({ 'a.md': `<svg width="200" aria-label="Plan">${inside}` });
    const [{ content, attachments }] = articles;
    expect(content).toBe(`<img src="ipfs://${attachments[0].cid}" alt="Plan">`);
    const file = text(json(attachments[0].cid).raw);
    expect(file).toContain('<svg xmlns="http://www.w3.org/2000/svg"');
    expect(file).toContain(inside);
  });
});

test.each([
  ['embed', 'Hugo', '{{< youtube a >}} {{< vimeo 1 >}}'],
  ['homeMade', 'Hugo', '{{< box >}}Mud{{< /box >}}'],
  ['generated', 'Hugo', '{{< newsletter >}}'],
  ['hidden', 'Hugo', '{{< private >}}SECRET{{< /private >}}'],
  ['computed', 'Jekyll', '{% if site.preview %}SECRET{% endif %}'],
  ['asTyped', 'plain', '{% for a in b %}'],
  ['script', 'plain', '<script>SECRET</script>'],
  ['interactive', 'plain', '<canvas></canvas>'],
])('the cause "%s" is reported once', async (cause, name, text) => {
  const { reasons, markdown } = await rewritten(name, text);
  expect(reasons.map(({ code, reason }) => [code, reason])).toEqual([SIMPLIFIED[cause]]);
  expect(markdown).not.toContain('SECRET');
});
