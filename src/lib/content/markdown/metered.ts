import type { Tokenizer } from 'marked';
import { count } from './estimates.ts';
import type { GuardedLexer } from './lexer.ts';

/** The search for a heading's underline stops at a blank line, a bullet, a heading or a quote. */
const UNDERLINE_SEARCH_END = /\n(?:[ \t]*\n| {0,3}(?:[*+-] +[^ \t\n]|#{1,6} |>))/;
const BLANK_LINE = /\n[ \t]*\n/;
/** Where a quote runs on without its `>`, marked reads it again. */
const QUOTE_RUNS_ON = /(?:^|\n) {0,3}>[^\n]*(?=\n(?! {0,3}>)[^\n])/g;
const OPENS_EMPHASIS = /^(?:\*+[^\s*]|_+[^\s_])/;
const OPENS_STRIKETHROUGH = /^~~[^\s~]/;

function distanceTo(src: string, end: RegExp): number {
  const index = src.search(end);
  return index < 0 ? src.length : index;
}

/** The search for the mark that closes emphasis stops to weigh each mark on its way. */
function closerSearchSteps(src: string): number {
  return src.length * 16 + count(src, /[*_~]+/g) * 200;
}

/**
 * Makes the rules that look far ahead pay for each look. One look takes linear time, and only text that makes
 * many of them in vain is slow, which a count of characters could not tell from a long list.
 */
export function meter(tokenizer: Tokenizer): void {
  const charge = (steps: number): void => (tokenizer.lexer as GuardedLexer).budget.charge(steps);
  const { blockquote, del, emStrong, html, lheading } = tokenizer;

  tokenizer.lheading = (src) => {
    charge(distanceTo(src, UNDERLINE_SEARCH_END) * 4);
    return (tokenizer.lexer as GuardedLexer).mayHoldUnderline ? lheading.call(tokenizer, src) : undefined;
  };
  tokenizer.html = (src) => {
    const token = html.call(tokenizer, src);
    if (!token && /^ {0,3}</.test(src)) charge(distanceTo(src, BLANK_LINE) * 2);
    return token;
  };
  tokenizer.blockquote = (src) => {
    const quote = tokenizer.rules.block.blockquote.exec(src)?.[0];
    if (!quote) return undefined;
    charge(quote.length * (20 + count(quote, QUOTE_RUNS_ON) * 4));
    return blockquote.call(tokenizer, src);
  };
  tokenizer.emStrong = (src, masked, before = '') => {
    if (src[0] !== '*' && src[0] !== '_') return undefined;
    const token = emStrong.call(tokenizer, src, masked, before);
    const withinWord = src[0] === '_' && /[A-Za-z\d]/.test(before);
    if (!token && !withinWord && OPENS_EMPHASIS.test(src)) charge(closerSearchSteps(src));
    return token;
  };
  tokenizer.del = (src, masked, before) => {
    if (src[0] !== '~') return undefined;
    const token = del.call(tokenizer, src, masked, before);
    if (!token && OPENS_STRIKETHROUGH.test(src)) charge(closerSearchSteps(src));
    return token;
  };
}
