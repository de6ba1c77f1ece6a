import temml from 'temml';
import { orNothing } from '../../support/or-nothing.ts';
import { arrayCells } from './library-estimates.ts';

const MAX_LENGTH = 8000;
const MAX_COMMANDS = 500;
const MAX_GROUP_DEPTH = 50;
const MAX_CELLS = 50_000;
/** A macro can expand to any size. */
const DEFINES_MACRO = /\\([egx]?def|let|futurelet|(re)?newcommand|providecommand)(?![A-Za-z])/;
/** `alignat` makes as many columns as it is told to, so names must be spelt out and that number must be small. */
const UNBOUNDED_ARRAY = /\\begin(?![A-Za-z]|\s*\{[A-Za-z]+(?:(?<!at)\*?\}|\*?\}\s*(?:\d|\{\s*\d{1,2}\s*\})))/;

/** Groups and commands both nest, and nesting would otherwise end wherever this machine's stack does. */
function mayNestTooDeeply(tex: string): boolean {
  let depth = 0;
  let commands = 0;
  for (const [mark] of tex.matchAll(/\\[\s\S]|[{}]/g)) {
    if (mark === '{') depth++;
    else if (mark === '}') depth--;
    else commands++;
    if (depth > MAX_GROUP_DEPTH || commands > MAX_COMMANDS) return true;
  }
  return false;
}

/** MathML, or nothing where the source should be shown as typed. */
export function toMathMl(tex: string, displayMode: boolean): string | undefined {
  if (tex.length > MAX_LENGTH || DEFINES_MACRO.test(tex) || mayNestTooDeeply(tex)) return undefined;
  if (UNBOUNDED_ARRAY.test(tex) || arrayCells(tex) > MAX_CELLS) return undefined;
  const math = orNothing(() =>
    temml.renderToString(tex, { displayMode, throwOnError: true, trust: false, maxSize: [20, 400] }),
  );
  // Temml looks colours up in a plain object, where `constructor` finds a function.
  return math?.includes('{ [native code] }') ? undefined : math;
}
