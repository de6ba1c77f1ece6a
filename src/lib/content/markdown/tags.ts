/** The HTML that an author may write, with the attributes that are kept. Any other tag is shown as text. */
export const AUTHOR_TAGS: Record<string, string[]> = Object.assign(Object.create(null), {
  ...Object.fromEntries(
    `abbr b bdi blockquote br caption center cite code dd del dfn div dl dt em figcaption figure font h1 h2 h3 h4 h5 h6 hr i
    ins kbd li mark p pre q rp rt ruby s samp small span strike strong sub summary sup table tbody tfoot thead tr u ul
    var wbr audio video`
      .split(/\s+/)
      .map((name) => [name, []]),
  ),
  a: [],
  img: [],
  details: ['open'],
  ol: ['start', 'reversed'],
  td: ['colspan', 'rowspan', 'align'],
  th: ['colspan', 'rowspan', 'align', 'scope'],
});

/** Markup inside `<video>` or `<audio>`, and text anywhere else, as in `cp <source> <target>`. */
export const PLAYER_PARTS = new Set(['source', 'track']);

const NEEDS_NO_CLOSING = new Set(['br', 'hr', 'img', 'wbr', 'li', 'dd', 'dt', 'td', 'th', 'tr', 'rt', 'rp']);

/** One whole tag, or a comment. Groups: the `/` of a closing tag, the name, and the attributes. */
export const TAG =
  /<(\/?)([a-zA-Z][a-zA-Z\d]*)((?:\s+[\w:.-]+(?:\s*=\s*(?:"[^"]*"|'[^']*'|[^\s"'=<>`]+))?)*)\s*\/?>|<!--(?:-?>|[^<]*?-->)/;

/**
 * Tells markup from prose that looks like it. `Vec<Point>` is no known tag, and in `Box<B>` or `a<b and c>d` the
 * tag is never closed.
 */
export function markupTest(source: string): (name: string) => boolean {
  let closed: Set<string> | undefined;
  return (written) => {
    const name = written.toLowerCase();
    if (!(name in AUTHOR_TAGS) && !PLAYER_PARTS.has(name)) return false;
    closed ??= new Set(Array.from(source.matchAll(/<\/([a-z\d]+)\s*>/gi), ([, tag = '']) => tag.toLowerCase()));
    if (PLAYER_PARTS.has(name)) return closed.has('video') || closed.has('audio');
    return NEEDS_NO_CLOSING.has(name) || closed.has(name) || written === 'p';
  };
}

export function attributesOf(text: string): Map<string, string> {
  const pairs = text.matchAll(/([\w:.-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|(\S+)))?/g);
  return new Map(
    Array.from(pairs, ([, name = '', double, single, bare]) => [name.toLowerCase(), double ?? single ?? bare ?? '']),
  );
}
