// What the tags that generators and well-known themes ship with become.
import { escapeHtml } from '../../content/html.ts';
import { RAW_TAG } from '../generators/shared/liquid.ts';
import type { SyntaxContext } from './context.ts';
import { embedOf } from './embeds.ts';
import { homeMade, media } from './home-made.ts';
import { alert, bold, codeBlock, details, link, type Markup, paragraphs, quote } from './markup.ts';
import { argument, type Tag } from './tag-tree.ts';

/** `text` is what the tag encloses. Gives nothing where the tag is not used as the built-in one is. */
type BuiltIn = (tag: Tag, text: string, context: SyntaxContext) => Markup | undefined;

const ALERT_KINDS = 'note tip important warning caution info danger error success hint attention question example';
const isAlertKind = (word: string): boolean => ALERT_KINDS.split(' ').includes(word.toLowerCase());
/** Options of Hexo's and Octopress's code blocks, and of NexT's notes. */
const OPTION = /^\w+:(?!\/\/)|^(default|primary|no-icon|simple|flat|modern|true|false)$/;
/** NexT writes it before a label's words, and Butterfly after them. */
const LABEL_COLOUR = /^\w* ?@| (default|blue|pink|red|purple|orange|green)$/;

const wordsOf = (values: string[]): string => values.filter((value) => !OPTION.test(value)).join(' ');
/** A name that is looked for anywhere in the folder. */
const anywhere = (name: string): string => (/^[.#]/.test(name) ? name : `@/${name.replace(/^\//, '')}`);

/** For a tag whose first argument names a file or a post, and whose others are words. */
function naming(write: (name: string, words: string, context: SyntaxContext) => Markup): BuiltIn {
  return (tag, _text, context) => {
    const name = argument(tag, 'path', 0);
    return name && write(name, wordsOf(tag.positional.slice(1)), context);
  };
}

/** For a tag whose two arguments are some words and a note on them. */
function annotated(write: (words: string, note: string) => string): BuiltIn {
  return ({ positional: [words, note] }, text) => (words && note && !text ? write(words, note) : undefined);
}

const note: BuiltIn = (tag, text) => {
  const stated = [argument(tag, 'type', 'kind', 'variant') ?? '', ...tag.positional, tag.name];
  const title = argument(tag, 'title', 'header') ?? wordsOf(tag.positional.filter((word) => !isAlertKind(word)));
  const words = text || argument(tag, 'content', 'text', 'message');
  const kind = stated.find(isAlertKind) ?? 'note';
  if (words) return alert(kind, title, words);
  return title ? alert(kind, undefined, title) : undefined;
};

const blockquote: BuiltIn = (tag, text) => {
  const named = ['author', 'cite', 'source', 'title', 'link', 'url'].flatMap((key) => tag.named.get(key) ?? []);
  const loose = tag.name === 'pullquote' ? '' : tag.rest.replace(/["']/g, '');
  const credit = tag.named.size > 0 ? named.join(', ') : loose;
  // Octopress marks the sentence to pull out as {" so "}.
  return text ? quote(paragraphs(text.replace(/\{" ?| ?"\}/g, ''), credit && `— ${credit}`)) : undefined;
};

const codeblock: BuiltIn = (tag, text, { body }) => {
  const language = argument(tag, 'lang', 'language') ?? /\blang:(\S+)/.exec(tag.rest)?.[1];
  return text ? codeBlock(body, text, language, argument(tag, 'title') ?? wordsOf(tag.positional)) : undefined;
};

const highlight: BuiltIn = (tag, text, { body }) => {
  const code = body
    .restore(text)
    .replace(RAW_TAG, '')
    .replace(/^\n|\n$/g, '');
  const block = codeBlock(body, code, argument(tag, 'lang', 0));
  return /[\n`]/.test(code) ? block : { ...block, inline: body.mask(`\`${code}\``) };
};

const math: BuiltIn = (_tag, text) => {
  if (/^\s*(\$|\\[[(])/.test(text) || !text) return text;
  return { block: `$$\n${text}\n$$`, inline: `$$${text}$$` };
};

const hidden: BuiltIn = (tag, _text, { report }) => {
  report('hidden', tag.written);
  return '';
};

/** `{% link text url %}` in Hexo, and `{% link path %}` in Jekyll. */
const linkTag: BuiltIn = ({ positional, named }, text) => {
  if (text || named.size > 0) return undefined;
  const at = positional.findIndex((value) => /^(https?:\/)?\//.test(value));
  const url = positional[at];
  return url && at > 0 ? link(positional.slice(0, at).join(' '), url) : anywhere(positional.join(' '));
};

/** Each row has the names that share a meaning, without their dashes and underscores. */
const MEANINGS: [names: string, write: BuiltIn][] = [
  ['figure img image picture assetimg', (tag, text) => media('image', tag, text)],
  ['ref relref posturl postpath', naming(anywhere)],
  ['postlink', naming((name, words, { titleAt }) => link(words || titleAt(anywhere(name)) || name, anywhere(name)))],
  ['assetlink', naming((name, words) => link(words || name, name))],
  ['assetpath urlfor fullurlfor', naming((name) => name)],
  ['link', linkTag],
  ['includecode', (tag) => includeCode(tag)],
  ['highlight', highlight],
  ['code codeblock', codeblock],
  ['mermaid', (_tag, text, { body }) => (text ? codeBlock(body, text, 'mermaid') : undefined)],
  ['math katex mathjax latex', math],
  [`${ALERT_KINDS} notice alert admonition callout aside`, note],
  ['blockquote quote pullquote centerquote cq epigraph', blockquote],
  [
    'details collapse collapsible expand fold folding spoiler accordion hidetoggle',
    (tag, text) => (text ? details(argument(tag, 'summary', 'title') ?? wordsOf(tag.positional), text) : undefined),
  ],
  [
    'tab tabitem',
    (tag, text) => ({ block: paragraphs(bold(argument(tag, 'label', 'title', 'name', 'value', 0)), text) }),
  ],
  ['raw verbatim rawhtml html unsafe fragment', (_tag, text) => text],
  ['comment ignore todo draft private secret hide hidden encrypt hugoencryptor', hidden],
  // Long posts get the site's own contents.
  ['toc tableofcontents more', () => ''],
  ['kbd key keyboard', (tag, text) => `<kbd>${text || [...tag.positional, ...tag.named.values()].join(' ')}</kbd>`],
  ['abbr', annotated((words, note) => `<abbr title="${escapeHtml(note)}">${words}</abbr>`)],
  ['ruby', annotated((words, note) => `<ruby>${words}<rt>${note}</rt></ruby>`)],
  [
    'label',
    (tag, text) => (text || tag.named.size > 0 ? undefined : tag.positional.join(' ').replace(LABEL_COLOUR, '')),
  ],
  ['qr', (tag, text) => argument(tag, 'text') ?? text],
];

function includeCode({ positional }: Tag): Markup | undefined {
  const file = positional.filter((value) => !OPTION.test(value) && /\.\w+$/.test(value)).at(-1);
  return file && link(wordsOf(positional.filter((value) => value !== file)) || file, anywhere(file));
}

const BUILT_INS = new Map(MEANINGS.flatMap(([names, write]) => names.split(' ').map((name) => [name, write] as const)));

/** The Markdown for any tag. */
export function markupOf(tag: Tag, text: string, context: SyntaxContext): Markup {
  const name = tag.name.replace(/^.*\/|[-_]/g, '');
  const builtIn = BUILT_INS.get(name)?.(tag, text, context);
  if (builtIn !== undefined) return builtIn;
  const embed = embedOf(name, tag);
  if (!embed) return homeMade(name, tag, text, context);
  context.report('embed', tag.written);
  const shown = link(embed.label, embed.url);
  return text ? { block: paragraphs(text, shown) } : { block: shown, inline: shown };
}
