// Gives each block of a rendered text the direction of its own words.
import { type Direction, hasRightToLeft, WordTally } from './direction.ts';
import { decodeEntities } from './html.ts';

interface Element {
  name: string;
  role: 'block' | 'code' | 'inline';
  parent: Element | undefined;
  /** Where its opening tag's `>` is. */
  tagEnd: number;
  /** A `dir` that it already has. */
  stated: string | undefined;
  words: WordTally;
  /** The direction that its children inherit; none where that is the author's own choice. */
  resolved?: Direction | undefined;
}

/** Groups: the `/` of a closing tag, the name, and the attributes. In our own HTML, `<` and `>` are only markup. */
const TAG = /<(\/?)([a-z][a-z\d]*)([^>]*)>/g;
const VOID = /^(br|hr|img|wbr|source|track|col)$/;
const BLOCK = /^(p|h\d|[uod]l|li|d[dt]|blockquote|table|caption|t[dh]|figure|figcaption|details|summary|div|aside)$/;
const CODE = /^(pre|code|kbd|samp|math)$/;
const LIST = /^[uo]l$/;

/** A hashtag is set apart like a block, and a bare address like code, or their `#` or last `/` would change sides. */
function roleOf(name: string, attributes: string, following: string): Element['role'] {
  const isBareAddress = attributes.startsWith(' href="http') && /^(https?:\/\/|www\.)/.test(following);
  if (CODE.test(name) || isBareAddress) return 'code';
  return BLOCK.test(name) || attributes.includes(' rel="tag"') ? 'block' : 'inline';
}

/** Every element in document order, with its words counted. `all` gets the words of the whole text. */
function readElements(html: string, all: WordTally): Element[] {
  const elements: Element[] = [];
  let open: Element | undefined;
  let textStart = 0;
  for (const match of html.matchAll(TAG)) {
    const [tag, closing, name = '', attributes = ''] = match;
    (open?.words ?? all).count(decodeEntities(html.slice(textStart, match.index)));
    textStart = match.index + tag.length;
    if (VOID.test(name) || attributes.endsWith('/')) continue;
    if (!closing) {
      const role = roleOf(name, attributes, html.slice(textStart, textStart + 'https://'.length));
      const stated = / dir="([^"]*)"/.exec(attributes)?.[1];
      open = { name, role, parent: open, tagEnd: textStart - 1, stated, words: new WordTally() };
      elements.push(open);
    } else if (open?.name === name) {
      const isSublist = LIST.test(name) && open.parent?.name === 'li';
      if (open.role !== 'code' && !isSublist) (open.parent?.words ?? all).add(open.words);
      open = open.parent;
    }
  }
  all.count(decodeEntities(html.slice(textStart)));
  return elements;
}

/** The direction of a text as a whole, and its HTML with `dir` on each block that needs one. */
export function directBlocks(html: string, fallback: Direction): { html: string; dir: Direction } {
  if (fallback === 'ltr' && !hasRightToLeft(html)) return { html, dir: 'ltr' };
  const all = new WordTally();
  const elements = readElements(html, all);
  const dir = all.direction ?? fallback;
  let directed = '';
  let copied = 0;
  for (const element of elements) {
    const { role, parent, tagEnd, stated, words } = element;
    if (stated !== undefined) continue;
    const inherited = parent ? parent.resolved : dir;
    if (role === 'code') element.resolved = parent?.role === 'code' ? inherited : 'ltr';
    else if (role === 'block' && inherited && parent?.role !== 'code') element.resolved = words.direction ?? inherited;
    else element.resolved = inherited;
    // A feed reader shows the blocks without the page's element around them.
    const isNeededInFeeds = !parent && role === 'block' && element.resolved === 'rtl';
    if (element.resolved === inherited && !isNeededInFeeds) continue;
    directed += `${html.slice(copied, tagEnd)} dir="${element.resolved}"`;
    copied = tagEnd;
  }
  return { html: directed + html.slice(copied), dir };
}
