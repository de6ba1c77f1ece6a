// The one shape that shortcodes, template tags, components and directives are all read into.

export interface Tag {
  /** In lower case. */
  name: string;
  /** What follows the name, as written. */
  rest: string;
  positional: string[];
  /** By name in lower case. */
  named: Map<string, string>;
}

/** Where a tag stands in a text. One that may open a block stands alone if nothing closes it. */
export interface Mark {
  start: number;
  end: number;
  /** A closing mark with no name closes the nearest block. */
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

/** The marks that open or close a block. */
export function pairedMarks(marks: Mark[]): Set<Mark> {
  const paired = new Set<Mark>();
  const open: Mark[] = [];
  const openByName = new Map<string, number>();
  const count = ({ name }: Tag, change: number): unknown => openByName.set(name, (openByName.get(name) ?? 0) + change);
  for (const mark of marks) {
    const { name } = mark.tag;
    if (mark.role === 'open') {
      open.push(mark);
      count(mark.tag, 1);
    }
    if (mark.role !== 'close' || (name && !openByName.get(name))) continue;
    for (let opener = open.pop(); opener; opener = open.pop()) {
      count(opener.tag, -1);
      if (name && opener.tag.name !== name) continue;
      paired.add(opener).add(mark);
      break;
    }
  }
  return paired;
}

/** A closing mark that closes nothing is dropped. */
export function buildTree(text: string, marks: Mark[]): Node[] {
  const paired = pairedMarks(marks);
  const outer: Node[][] = [];
  let nodes: Node[] = [];
  let from = 0;
  for (const mark of marks) {
    nodes.push(text.slice(from, mark.start));
    from = mark.end;
    if (mark.role === 'close') {
      if (paired.has(mark)) nodes = outer.pop() ?? nodes;
    } else if (paired.has(mark)) {
      const children: Node[] = [];
      nodes.push({ tag: mark.tag, children });
      outer.push(nodes);
      nodes = children;
    } else nodes.push({ tag: mark.tag });
  }
  nodes.push(text.slice(from));
  return nodes;
}
