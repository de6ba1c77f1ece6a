// Formulas are full of Markdown's own marks, so each rule that would cut one up is taught to pass over it.
import { Hooks, type MarkedExtension, type Token, type Tokenizer, type TokenizerExtension } from 'marked';
import type { GuardedLexer } from './lexer.ts';
import type { MathFinder, MathToken } from './math-finder.ts';

const finderOf = (lexer: unknown): MathFinder => (lexer as GuardedLexer).math;

const MAY_HOLD_MATH = /[$\\]/;
const CELL_BORDER = /(?<!\\)\|/g;
/** How many tokens back an author's own `<code>` is looked for. */
const CODE_REACH = 12;

function isInCodeTag(before: Token[]): boolean {
  const lastTag = before.slice(-CODE_REACH).findLast(({ type }) => type === 'html');
  return /^<(?:code|kbd|samp|tt)\b/i.test(lastTag?.raw ?? '');
}

const inlineMath: TokenizerExtension = {
  name: 'math',
  level: 'inline',
  start: (src) => src.indexOf('$'),
  tokenizer(src, before): MathToken | undefined {
    const token = finderOf(this.lexer).at(src, before.at(-1)?.raw.slice(-1) ?? '');
    return token && !isInCodeTag(before) ? token : undefined;
  },
};

const blockMath: TokenizerExtension = {
  name: 'math',
  level: 'block',
  tokenizer(src): MathToken | undefined {
    const indent = /^ {0,3}(?=[$\\])/.exec(src)?.[0];
    const token = indent === undefined ? undefined : finderOf(this.lexer).at(src.slice(indent.length), '');
    if (!token?.display) return undefined;
    const raw = indent + token.raw;
    const lineEnd = /^[ \t]*(?:\n|$)/.exec(src.slice(raw.length))?.[0];
    return lineEnd === undefined ? undefined : { ...token, raw: raw + lineEnd };
  },
};

/** Where `rule` would end a block inside a displayed formula, the block as far as that formula's last line. */
function throughFormula({ lexer }: Tokenizer, rule: RegExp, src: string): string | undefined {
  if (!(lexer as GuardedLexer).mayHoldMath) return undefined;
  const block = rule.exec(src)?.[0] ?? '';
  if (!MAY_HOLD_MATH.test(block)) return undefined;
  const last = [...finderOf(lexer).within(src, block.length)].at(-1);
  if (!last?.token.display || last.end <= block.length) return undefined;
  const lineEnd = src.indexOf('\n', last.end);
  return lineEnd < 0 ? src : src.slice(0, lineEnd);
}

/** `text` with `change` made to what stands where each formula of `source` does. */
function changeFormulas(finder: MathFinder, source: string, text: string, change: (raw: string) => string): string {
  let changed = '';
  let from = 0;
  for (const { start, end } of finder.within(source)) {
    changed += text.slice(from, start) + change(text.slice(start, end));
    from = end;
  }
  return changed + text.slice(from);
}

const cellCount = (row: string): number =>
  row
    .trim()
    .replace(/^\||\|$/g, '')
    .split(CELL_BORDER).length;

/** To marked, false means "use your own rule". */
const tokenizer: MarkedExtension['tokenizer'] = {
  paragraph(src) {
    const raw = throughFormula(this, this.rules.block.paragraph, src);
    return raw ? { type: 'paragraph', raw, text: raw, tokens: this.lexer.inline(raw) } : false;
  },
  text(src) {
    const raw = throughFormula(this, this.rules.block.text, src);
    return raw ? { type: 'text', raw, text: raw, tokens: this.lexer.inline(raw) } : false;
  },
  /** A lone `=` in a formula underlines no heading. */
  lheading(src) {
    return throughFormula(this, this.rules.block.lheading, src) ? undefined : false;
  },
  /** In a row with too many cells, the bar of `$P(a|b)$` is no border. */
  table(src) {
    if (!(this.lexer as GuardedLexer).mayHoldMath) return false;
    const raw = this.rules.block.table.exec(src)?.[0] ?? '';
    if (!MAY_HOLD_MATH.test(raw)) return false;
    const rows = raw.split('\n');
    const columns = cellCount(rows[1] ?? '');
    const escapeBars = (row: string): string =>
      changeFormulas(finderOf(this.lexer), row, row, (formula) => formula.replace(CELL_BORDER, '\\|'));
    const escaped = rows.map((row) => (cellCount(row) > columns ? escapeBars(row) : row)).join('\n');
    const token = escaped !== raw && this.table(escaped);
    return token ? { ...token, raw } : false;
  },
};

/** The `_` and `*` of a formula close no emphasis. */
function emStrongMask(this: unknown, masked: string): string {
  const { math, inlineSource } = (this as { lexer: GuardedLexer }).lexer;
  if (!/[*_]/.test(masked) || !MAY_HOLD_MATH.test(inlineSource)) return masked;
  return changeFormulas(math, inlineSource, masked, (formula) => formula.replace(/[*_]/g, '+'));
}

export const MATH_SYNTAX: MarkedExtension = { extensions: [inlineMath, blockMath], tokenizer };
/** Set on the options directly, since a hook that comes in an extension is not told its lexer. */
export const MATH_HOOKS: Hooks = Object.assign(new Hooks(), { emStrongMask });
