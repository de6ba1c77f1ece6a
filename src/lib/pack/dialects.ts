// Turns what generators and editors add to Markdown into what the site can show.
import { attributesOf } from '../content/markdown/tags.ts';
import type { Generator } from './generator.ts';
import type { Prose } from './prose.ts';

const WRAPPERS = ['section', 'article', 'main', 'aside', 'header', 'footer', 'nav'];
/** Well-known elements that the site shows as text, as it runs nothing from a post. */
const REFUSED = /<\/(script|style|form|object|svg|canvas|button|noscript)>/gi;

/** Text between two marks. Each stops at the next opening mark, so that marks that never close cost little. */
function between(open: string, close: string): RegExp {
  return new RegExp(`${open}(?:(?!${open})[\\s\\S])*?${close}`, 'g');
}

/** Readers never saw these, and an archive is public for ever. */
export function removeComments(prose: Prose, file: string, { isVault, usesLiquid }: Generator): void {
  // An empty one stays, as it may be what keeps two lists apart.
  prose.replace(between('<!--', '-->'), () => '<!-- -->');
  prose.replace(between('\\{%-? ?comment ?-?%\\}', '\\{%-? ?endcomment ?-?%\\}'), () => '');
  if (usesLiquid) prose.replace(between('\\{# ', ' #\\}'), () => '');
  if (/\.mdx$/i.test(file)) prose.replace(between('\\{/\\*', '\\*/\\}'), () => '');
  if (isVault) prose.replace(/%%[\s\S]*?%%/g, () => '');
}

function plainObsidian(prose: Prose): void {
  const notes: string[] = [];
  prose.replace(/(?<![=\w])==(?=[^\s=])([^\n=]{1,1000})(?<=\S)==/g, (_all, text) => `<mark>${text}</mark>`);
  prose.replace(/^((?:> ?)+)\[!(\w)([\w-]*)\][+-]? *(.*)$/gm, (_all, quote, first, rest, title) => {
    return `${quote}**${title.trim() || first.toUpperCase() + rest}**\n${quote.trimEnd()}`;
  });
  prose.replace(/ \^[a-z\d-]{4,40}$/gim, () => '');
  prose.replace(/\^\[([^[\]\n]{1,2000})\]/g, (_all, note) => `[^inline-${notes.push(note)}]`);
  prose.text += notes.map((note, index) => `\n\n[^inline-${index + 1}]: ${note}`).join('');
}

/** Gives the names of the HTML elements that will not work as they did. */
function plainHtml(prose: Prose): string[] {
  const changed = Array.from(prose.text.matchAll(REFUSED), ([, name = '']) => name.toLowerCase());
  const sourceOf = (tag: string): string | undefined => attributesOf(tag).get('src');
  for (const name of WRAPPERS.filter((wrapper) => prose.text.includes(`</${wrapper}>`)))
    prose.replace(new RegExp(`<(/?)${name}(?=[\\s>])`, 'g'), (_all, closing) => `<${closing}div`);
  prose.replace(between('<picture\\b', '</picture>'), (all) => /<img\s[^<>]*>/.exec(all)?.[0] ?? all);
  for (const name of ['video', 'audio']) {
    prose.replace(between(`<${name}\\b`, `</${name}>`), (all) => {
      const source = all
        .match(/<[^<>]*>/g)
        ?.map(sourceOf)
        .find(Boolean);
      return source ? `<${name} src="${source}"></${name}>` : all;
    });
  }
  prose.replace(between('<iframe\\b', '</iframe>'), (all) => {
    const source = sourceOf(all.slice(0, all.indexOf('>')));
    changed.push('iframe');
    return source ? `<a href="${source}">${source}</a>` : all;
  });
  return [...new Set(changed)];
}

/** Rewrites `prose`, and gives what the author should be told. */
export function plainMarkdown(prose: Prose, { isVault }: Generator): string[] {
  if (isVault) plainObsidian(prose);
  // Kramdown's table of contents and attribute lists. Long posts get the site's own contents.
  if (prose.text.includes('{:')) {
    prose.replace(/^(?:[-*+]|1\.) .*\n\{: ?toc ?\}$/gm, () => '');
    prose.replace(/\{: ?(?:[.#][\w-]|[\w-]+=["'])[^{}\n]{0,200}\}/g, () => '');
  }
  const changed = prose.text.includes('</') ? plainHtml(prose) : [];
  return changed.map((name) => `its <${name}> is shown as ${name === 'iframe' ? 'a link' : 'text'}`);
}

/** Undoes the escapes with which a post quotes template code. They count inside code blocks too. */
export function unescapeTemplates(text: string, { kind, usesLiquid }: Generator): string {
  if (usesLiquid) return text.replace(/^\{%-? ?(end)?raw ?-?%\}\n|\{%-? ?(end)?raw ?-?%\}/gm, '');
  return kind === 'hugo' ? text.replace(/(\{\{[<%]?)\/\*/g, '$1').replace(/\*\/([>%]?\}\})/g, '$1') : text;
}

/** A post written as HTML reads as Markdown once no line of it is indented like code. */
export function htmlAsMarkdown(html: string): string {
  return html
    .split(/(<pre\b[\s\S]*?<\/pre>|\{%-? ?highlight [\s\S]*?endhighlight ?-?%\})/i)
    .map((part, index) => (index % 2 === 1 ? `\n\n${part}\n\n` : part.replace(/^[ \t]+/gm, '')))
    .join('');
}
