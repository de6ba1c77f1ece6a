// The one shape that shortcodes, template tags, components and directives are all read into.

export interface Tag {
  /** In lower case. */
  name: string;
  /** What follows the name, as written. */
  rest: string;
  positional: string[];
  /** By name in lower case. */
  named: Map<string, string>;
  /** All of it, once it is in a tree. */
  written?: string;
}

/** Where a tag stands in a text. One that may open a block stands alone if nothing closes it. */
export interface TagSpan {
  start: number;
  end: number;
  /** A closing tag with no name closes the nearest block. */
  role: 'open' | 'close' | 'single';
  tag: Tag;
}

export interface Element {
  tag: Tag;
  children?: Node[];
}

export type Node = string | Element;

/** Groups: the name, then the value in double quotes, in single quotes or in none. */
const ARGUMENT =
  /(?:([\w-]{1,60}) ?= ?(?=\S))?(?:"((?:\\.|[^"\\])*)"|'((?:\\.|[^'\\])*)'(?!\w)|((?:[^\s,]|,(?![\s"']|\w+=|$))+))/g;

export function readTag(name: string, rest = ''): Tag {
  const tag: Tag = { name: name.toLowerCase(), rest: rest.trim(), positional: [], named: new Map() };
  for (const [, key, double, single, bare = ''] of rest.matchAll(ARGUMENT)) {
    const value = (double ?? single)?.replace(/\\(["'])/g, '$1') ?? bare;
    if (key) tag.named.set(key.toLowerCase(), value);
    else tag.positional.push(value);
  }
  return tag;
}

/** The first of these arguments that has a value. A number is a position. */
export function argument({ named, positional }: Tag, ...keys: (string | number)[]): string | undefined {
  return keys.map((key) => (typeof key === 'number' ? positional[key] : named.get(key))).find(Boolean);
}

/** The spans that open or close a block. */
export function pairedSpans(spans: TagSpan[]): Set<TagSpan> {
  const paired = new Set<TagSpan>();
  const open: TagSpan[] = [];
  const openByName = new Map<string, number>();
  const count = ({ name }: Tag, change: number): unknown => openByName.set(name, (openByName.get(name) ?? 0) + change);
  for (const span of spans) {
    const { name } = span.tag;
    if (span.role === 'open') {
      open.push(span);
      count(span.tag, 1);
    }
    if (span.role !== 'close' || (name && !openByName.get(name))) continue;
    for (let opener = open.pop(); opener; opener = open.pop()) {
      count(opener.tag, -1);
      if (name && opener.tag.name !== name) continue;
      paired.add(opener).add(span);
      break;
    }
  }
  return paired;
}

/** A closing tag that closes nothing is dropped. */
export function buildTree(text: string, spans: TagSpan[]): Node[] {
  const paired = pairedSpans(spans);
  const outer: Node[][] = [];
  let nodes: Node[] = [];
  let from = 0;
  for (const span of spans) {
    nodes.push(text.slice(from, span.start));
    from = span.end;
    span.tag.written = text.slice(span.start, span.end);
    if (span.role === 'close') {
      if (paired.has(span)) nodes = outer.pop() ?? nodes;
    } else if (paired.has(span)) {
      const children: Node[] = [];
      nodes.push({ tag: span.tag, children });
      outer.push(nodes);
      nodes = children;
    } else nodes.push({ tag: span.tag });
  }
  nodes.push(text.slice(from));
  return nodes;
}
