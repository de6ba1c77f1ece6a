/** What highlight.js and Temml may cost, told without loading either. */
import { count, squared, sumOver } from './estimates.ts';

/** Some grammars take quadratic time, so very long code is left plain. */
const MAX_BLOCK = 30_000;
const MAX_LINE = 1000;
/** Words and spaces alone could all be the type of one declaration, which grammars look for from each word. */
const UNPUNCTUATED = /(?<![\w\s])[\w\s]{100,}/g;

/** Group: the opener. */
const BRACKET_PAIRS = [/(\()|\)/g, /(\[)|\]/g, /(\{)|\}/g, /(<[A-Za-z])|<\/|\/>/g];

export function isTooLongToHighlight(code: string): boolean {
  if (code.length <= MAX_LINE) return false;
  return code.length > MAX_BLOCK || code.split('\n').some((line) => line.length > MAX_LINE);
}

/** How far grammars look, in all, for the ends of brackets and tags. */
function bracketReach(code: string): number {
  let reach = 0;
  for (const pair of BRACKET_PAIRS) {
    const open: number[] = [];
    for (let match = pair.exec(code); match; match = pair.exec(code)) {
      const { 1: opener, index } = match;
      if (opener) open.push(index);
      else reach += index - (open.pop() ?? index);
    }
    for (const index of open) reach += code.length - index;
  }
  return reach;
}

/** From each word of a would-be declaration, the C# grammar tries each later `<` as far as the next `=`. */
function genericsReach(code: string): number {
  let reach = 0;
  for (const untilEquals of code.split('=')) {
    const tries = sumOver(untilEquals, /[\w\s<>,[\]]+/g, (run) => count(run, /\w/g) * count(run, /</g));
    reach += tries * untilEquals.length;
  }
  return reach;
}

export function codeSteps(code: string, language: string): number {
  if (isTooLongToHighlight(code)) return Math.min(code.length, MAX_BLOCK) * 400;
  const rescans = sumOver(code, /.+/g, squared) + sumOver(code, UNPUNCTUATED, squared) + bracketReach(code);
  const generics = /^(cs|csharp|c#)$/.test(language) ? genericsReach(code) / 2 : 0;
  return code.length * 400 + rescans * 2 + generics;
}

/** No fewer than the cells of a formula's arrays, whose short rows Temml pads. */
export function arrayCells(tex: string): number {
  return count(tex, /&/g) * count(tex, /\\(?:\\|cr|newline)/g);
}

export function mathSteps(tex: string): number {
  return tex.length * 2000 + arrayCells(tex) * 400 + 10_000;
}
