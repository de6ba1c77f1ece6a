import { markupOf } from './built-ins.ts';
import type { SyntaxContext } from './context.ts';
import { dedent, indent, type Markup } from './markup.ts';
import type { Element, Node } from './tag-tree.ts';

/** A language's own tags, such as conditions. Gives nothing for any other. */
export type Control = (element: Element, render: (nodes: Node[]) => string) => Markup | undefined;

const MAX_DEPTH = 30;
const LOOK_BACK = 3000;
const LIST_ITEM = /^ *(?:[-*+]|\d+[.)]) +/;

/** What each line of a block must start with, to stay in the quote or the list item that `before` ends in. */
function marginAfter(before: string): string {
  const lines = before.split('\n');
  const line = lines.pop() ?? '';
  const own = /^ *(?:> ?)+/.exec(line)?.[0] ?? LIST_ITEM.exec(line)?.[0].replace(/./g, ' ');
  if (own) return own;
  const margin = /^[ \t]*/.exec(line)?.[0] ?? '';
  const parent = lines.filter((above) => above.trim() && !above.startsWith(margin)).at(-1);
  return LIST_ITEM.exec(parent ?? '')?.[0].replace(/./g, ' ') ?? '';
}

function endsLine(nodes: Node[], index: number): boolean {
  const after = nodes[index + 1];
  const isLast = index + 2 >= nodes.length;
  return typeof after === 'string' && (/^[ \t]*\n/.test(after) || (isLast && !after.trim()));
}

/** Fits a tag's Markdown between the text before it and the text after it. */
function placed(markup: Markup, before: string, isLastOnLine: boolean): string {
  if (typeof markup === 'string') return markup;
  const lineBefore = before.slice(before.lastIndexOf('\n') + 1);
  const isAlone = !lineBefore.trim() && isLastOnLine;
  if (!isAlone && markup.inline !== undefined) return markup.inline;
  if (!markup.block) return '';
  const margin = marginAfter(before);
  const gap = `\n${margin.trimEnd()}\n`;
  const block = margin.includes('>') ? markup.block.replace(/^/gm, margin) : indent(markup.block, margin);
  return gap + block + gap + margin;
}

/** A tree as Markdown. */
export function renderTree(tree: Node[], context: SyntaxContext, control?: Control): string {
  let depth = 0;

  function markupFor(element: Element): Markup {
    const controlled = control?.(element, render);
    if (controlled !== undefined) return controlled;
    return markupOf(element.tag, dedent(render(element.children ?? [])), context);
  }

  function render(nodes: Node[]): string {
    if (depth >= MAX_DEPTH) {
      context.report('computed');
      return '';
    }
    depth++;
    const parts: string[] = [];
    let recent = '';
    let followsBlock = false;
    for (const [index, node] of nodes.entries()) {
      const part: string =
        typeof node === 'string'
          ? node.replace(followsBlock ? /^[ \t]+/ : /^/, '')
          : placed(markupFor(node), recent, endsLine(nodes, index));
      followsBlock = typeof node !== 'string' && part.startsWith('\n');
      parts.push(part);
      recent = (recent + part).slice(-LOOK_BACK);
    }
    depth--;
    return parts.join('');
  }

  return render(tree);
}
