// A tag whose template is the blog's own. It is never run, so its arguments tell what it showed.
import type { SyntaxContext } from './context.ts';
import { bold, captioned, image, link, type Markup, paragraphs } from './markup.ts';
import { argument, type Tag } from './tag-tree.ts';

const PICTURE = /^[^\n<>]+\.(a?png|jpe?g|gif|webp|avif|svg|bmp)([?#]\S*)?$/i;
const RECORDING = /^[^\n<>]+\.(mp4|webm|mov|m4v|ogv|mp3|m4a|ogg|opus|wav|flac)([?#]\S*)?$/i;
const WEB_ADDRESS = /^(https?:)?\/\/\S+$/;
const SHOWS_PICTURE = /im(a?g|age)|figure|picture|photo|fancybox|lightbox|screenshot/;
const LINK_KEYS = ['href', 'link', 'url', 'to', 'src', 'file', 'filename'];
const CAPTION_KEYS = ['caption', 'figcaption', 'description', 'desc', 'text', 'content', 'message', 'quote'];
const TITLE_KEYS = ['title', 'label', 'heading', 'header', 'summary', 'name'];
const CREDIT_KEYS = ['attr', 'attribution', 'credit', 'author', 'cite', 'source'];
const LOCAL_FILE = /^\.{0,2}\/\S+$|^\S+\.(pdf|zip|epub|csv|txt|docx?|xlsx?|pptx?)$/i;
/** Arguments that hold spaces but no prose. */
const STYLE_KEY =
  /class|style|size|width|height|margin|padding|border|colou?r|font|option|command|srcset|allow|rel$|^alt$|icon/;
/** A size, an alignment or a switch. */
const LAYOUT = /^(\d+(px|%|r?em)?|left|right|center|true|false)$/;

function picturesOf(name: string, tag: Tag): string[] {
  const named = [...tag.named].filter(([key]) => !/thumb|poster|icon|dark|link|href|alt|title|caption/.test(key));
  const values = [...named.map(([, value]) => value), ...tag.positional];
  const pictures = values.filter((value) => PICTURE.test(value));
  if (pictures.length > 0 || !SHOWS_PICTURE.test(name)) return [...new Set(pictures)];
  const source = argument(tag, 'src', 'url', 'path') ?? tag.positional.find((value) => value.includes('/'));
  return source ? [source] : [];
}

/** The words among arguments that have no names. Those before a file are its classes. */
function looseWords({ positional }: Tag, file: string | undefined): string {
  if (!file) return positional.filter((value) => /\s|[^\0-\x7f]/.test(value)).join(' ');
  const after = positional.slice(positional.indexOf(file) + 1);
  const words = after.filter((value) => !LAYOUT.test(value) && !PICTURE.test(value) && !WEB_ADDRESS.test(value));
  return [...new Set(words)].join(' ');
}

function linkOf(tag: Tag): string | undefined {
  const stated = LINK_KEYS.map((key) => tag.named.get(key) ?? '').find((value) => /^#|[./]/.test(value));
  const values = [...tag.named.values(), ...tag.positional];
  return (
    stated ?? values.find((value) => WEB_ADDRESS.test(value)) ?? tag.positional.find((value) => LOCAL_FILE.test(value))
  );
}

/** Phrases and addresses in arguments of any other name, which `shown` does not hold yet. */
function otherWords({ named }: Tag, shown: (string | undefined)[]): string[] {
  const isShown = (value: string): boolean => shown.some((part) => part?.includes(value));
  const values = [...named].filter(([key, value]) => !STYLE_KEY.test(key) && !isShown(value)).map(([, value]) => value);
  const isPhrase = (value: string): boolean => /\p{L} \p{L}|\p{sc=Han}/u.test(value) && !/[{}]|\.\w{3,4}$/.test(value);
  return values.filter((value) => isPhrase(value) || (WEB_ADDRESS.test(value) && !PICTURE.test(value)));
}

function creditOf(tag: Tag): string | undefined {
  const credit = argument(tag, ...CREDIT_KEYS);
  const url = argument(tag, 'attrlink');
  return credit && url ? link(credit, url) : credit;
}

/** The pictures or the recording that a tag names, with their caption. Nothing where it names none. */
export function media(name: string, tag: Tag, text = ''): Markup | undefined {
  const recording = [...tag.named.values(), ...tag.positional].find((value) => RECORDING.test(value));
  const files = recording ? [recording] : picturesOf(name, tag);
  if (files.length === 0) return undefined;
  const words = [argument(tag, 'title'), argument(tag, ...CAPTION_KEYS), creditOf(tag)];
  const target = linkOf(tag);
  const others = otherWords(tag, [...words, ...files, target]);
  const caption = [...new Set([...words, ...others])].filter(Boolean).join(' · ');
  const alt = argument(tag, 'alt') ?? (looseWords(tag, files[0]) || caption.replace(/\]\([^()]*\)|\[/g, ''));
  const width = argument(tag, 'width', 'max-width', 'maxwidth', 'max_width');
  const pictures = files.map((file) => image(alt, file, width)).join(' ');
  const isLinked = target && !files.includes(target) && !PICTURE.test(target) && !recording;
  const figure = captioned(isLinked ? `[${pictures}](<${target}>)` : pictures, caption);
  return text ? { block: paragraphs(figure.block, text) } : figure;
}

/** Keeps a tag's children, and any picture, caption or link in its arguments. */
export function homeMade(name: string, tag: Tag, text: string, { report }: SyntaxContext): Markup {
  const shown = media(name, tag, text) ?? words(tag, text);
  report(shown ? 'homeMade' : 'generated', tag.written);
  // Within a sentence, a lone argument is most likely one of its words.
  const word = /icon|emoji|anchor|space/.test(name) ? undefined : argument(tag, 'name', 'term', 'word', 'value', 0);
  return shown || (word ? { block: '', inline: word } : '');
}

function words(tag: Tag, text: string): Markup {
  const url = linkOf(tag);
  const title = argument(tag, ...TITLE_KEYS.filter((key) => key !== 'name' || text || url));
  const caption = argument(tag, ...CAPTION_KEYS) ?? looseWords(tag, url);
  const isPhrase = !/[\n[]/.test(text);
  const credit = creditOf(tag);
  let parts = [bold(title), text, caption, credit];
  if (url && text && isPhrase) parts = [bold(title), link(text, url), caption, credit];
  else if (url) parts = [link(title || caption || url, url), text, title && caption, credit];
  parts.push(...otherWords(tag, [...parts, title, caption]));
  const block = paragraphs(...parts);
  if (!block) return '';
  return text.includes('\n') ? { block } : { block, inline: parts.filter(Boolean).join(' ') };
}
