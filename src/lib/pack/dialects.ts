// Turns what generators and editors add to Markdown into what the site can show.
import { attributesOf } from '../content/markdown/tags.ts';
import type { Generator } from './generators/generator.ts';
import type { MaskedText } from './masked-text.ts';
import { between } from './patterns.ts';

const WRAPPERS = ['section', 'article', 'main', 'aside', 'header', 'footer', 'nav'];
/** Well-known elements that the site shows as text, as it runs nothing from a post. */
const REFUSED = /<\/(script|style|form|object|svg|canvas|button|noscript)>/gi;

/** A list item with `{:toc}` under it. */
const KRAMDOWN_TOC = /^(?:[-*+]|1\.) .*\n\{: ?toc ?\}$/gm;

/** `{: .class}`, `{: #id}` or `{: key="value"}` */
const KRAMDOWN_ATTRIBUTES = /\{: ?(?:[.#][\w-]|[\w-]+=["'])[^{}\n]{0,200}\}/g;

/** A heading with `{: #id}` after it or under it. Groups: the heading and the id. */
const KRAMDOWN_HEADING_ID = /^(#{1,6} [^\n{]{1,300})\n?\{: ?(?:\.[\w-]+ ){0,9}#([\w-]+)[^{}\n]{0,200}\}/gm;

const PLAYS_EVERYWHERE = /\.(mp4|webm|mp3|m4a)([?#]|$)/i;

const sourceOf = (tag: string): string | undefined => attributesOf(tag).get('src');

/** A player's sources are one recording in several formats, so only one is packed. */
function bestSource(player: string): string | undefined {
  const tags = player.match(/<(?:video|audio|source)\s[^<>]*>/g) ?? [];
  const sources = tags.flatMap((tag) => sourceOf(tag) || []);
  return sources.find((source) => PLAYS_EVERYWHERE.test(source)) ?? sources[0];
}

/** Readers never saw these, and an archive is public for ever. */
export function removeComments(body: MaskedText, file: string, { templateComment, markdownComment }: Generator): void {
  // An empty one stays, as it may be what keeps two lists apart.
  body.replace(between('<!--(?!-?>)', '-->'), () => '<!-- -->');
  body.replace(between('\\{%-? ?comment ?-?%\\}', '\\{%-? ?endcomment ?-?%\\}'), () => '');
  if (templateComment) body.replace(templateComment, () => '');
  if (/\.mdx$/i.test(file)) body.replace(between('\\{/\\*', '\\*/\\}'), () => '');
  if (markdownComment) body.replace(markdownComment, () => '');
}

/** Gives the names of the HTML elements that will not work as they did. */
function plainHtml(body: MaskedText): string[] {
  const changed = Array.from(body.text.matchAll(REFUSED), ([, name = '']) => name.toLowerCase());
  for (const name of WRAPPERS.filter((wrapper) => body.text.includes(`</${wrapper}>`)))
    body.replace(new RegExp(`<(/?)${name}(?=[\\s>])`, 'g'), (_all, closing) => `<${closing}div`);
  body.replace(between('<picture\\b', '</picture>'), (all) => /<img\s[^<>]*>/.exec(all)?.[0] ?? all);
  for (const name of ['video', 'audio']) {
    body.replace(between(`<${name}\\b`, `</${name}>`), (all) => {
      const source = bestSource(all);
      return source ? `<${name} src="${source}"></${name}>` : all;
    });
  }
  body.replace(between('<iframe\\b', '</iframe>'), (all) => {
    const source = sourceOf(all.slice(0, all.indexOf('>')));
    changed.push('iframe');
    return source ? `<a href="${source}">${source}</a>` : all;
  });
  return [...new Set(changed)];
}

/** Rewrites `body`, and gives what the author should be told. */
export function plainMarkdown(body: MaskedText, generator: Generator): string[] {
  generator.rewriteSyntax?.(body);
  // Kramdown's table of contents and attribute lists. Long posts get the site's own contents.
  if (body.text.includes('{:')) {
    body.replace(KRAMDOWN_TOC, () => '');
    body.replace(KRAMDOWN_HEADING_ID, (_all, heading, id) => `${heading.trimEnd()}<span id="${id}"></span>`);
    body.replace(KRAMDOWN_ATTRIBUTES, () => '');
  }
  const changed = body.text.includes('</') ? plainHtml(body) : [];
  return changed.map((name) => `its <${name}> is shown as ${name === 'iframe' ? 'a link' : 'text'}`);
}

/** A post written as HTML reads as Markdown once no line of it is indented like code. */
export function htmlAsMarkdown(html: string): string {
  return html
    .split(/(<pre\b[\s\S]*?<\/pre>|\{%-? ?highlight [\s\S]*?endhighlight ?-?%\})/i)
    .map((part, index) => (index % 2 === 1 ? `\n\n${part}\n\n` : part.replace(/^[ \t]+/gm, '')))
    .join('');
}
