// Tells a formula from a price, a shell variable or a remark in escaped brackets.

const CJK = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u3000-\u303f\uff01-\uff65…—‘’“”]/u;
const COMMAND = /\\[A-Za-z]{2}/;
/** A superscript, a subscript or a relation, after something that it could belong to. */
const NOTATION = /[\p{L}\d)}\]|'](?:\^|_(?![A-Za-z]{3})| ?[=<>+] ?[^\s=])/u;
const WORD = /(?<![\\\p{L}])(?!(?:log|sin|cos|tan|exp|max|min|mod|gcd)\b)\p{L}{3,}|\b(?:to|or|of|is|in|on|at)\b/u;
const TWO_WORDS = /(?<![\\\p{L}])\p{L}{2,}[,.]?\s+\p{L}{2,}/u;
/** As between the marks of `$HOME/$USER` and `$5-$10`. */
const ENDS_UNFINISHED = /(?<![\\^_])[-+/:=,;("@]$/;
/** As `O(n)` and `f[i]` do. */
const OPENS_CALL = /^\w+[[(（]/;
/** Letters listed with a Chinese comma, as in `a、b`. */
const CJK_LIST = /^[a-z]'?(?:[，、] ?[a-z]'?)+$/i;
const SHELL_VARIABLE = /^(?:[A-Z][A-Z_]{2,}|\{[\w:-]+\}$|[?@#!] )/;

const readsAsProse = (tex: string): boolean => CJK.test(tex) || TWO_WORDS.test(tex);

export interface Surroundings {
  /** The characters on either side of the marks. */
  before: string;
  after: string;
  isDeclared: boolean;
}

/** `$…$`. Money is far commoner than maths in a diary, so a formula has to look like one. */
export function isDollarFormula(written: string, { before, after, isDeclared }: Surroundings): boolean {
  const tex = written.trim();
  const isPadded = tex !== written;
  const touchesWord = /[A-Za-z\d]/.test(before + after);
  if (!tex || (!isDeclared && (isPadded || touchesWord))) return false;
  const opensAnother = /^\S.*\s$/s.test(written) && /[\w\\]/.test(after);
  if (opensAnother && (WORD.test(tex) || CJK.test(tex) || /^\d/.test(tex))) return false;
  if (COMMAND.test(tex)) return true;
  if (after === '{' || (tex.length > 1 && ENDS_UNFINISHED.test(tex) && (!isDeclared || /[\w(]/.test(after))))
    return false;
  const hasNotation = NOTATION.test(tex);
  if (CJK.test(tex))
    return isDeclared && (hasNotation || OPENS_CALL.test(tex) || CJK_LIST.test(tex)) && !/^\d/.test(tex);
  if (isPadded || touchesWord || tex.includes('\n')) {
    const mayBePrice = /\d/.test(before) || (/\d/.test(after) && /^\d/.test(tex));
    if (SHELL_VARIABLE.test(tex) || TWO_WORDS.test(tex)) return false;
    const isPaddedEvenly = /^ \D.* $/.test(written) && !/\d/.test(before + after);
    return hasNotation || isPaddedEvenly || !(mayBePrice || (WORD.test(tex) && !OPENS_CALL.test(tex)));
  }
  const startsAsPrice = /^[\d.,]/.test(tex);
  return !startsAsPrice || hasNotation || /^[\w.]+$/.test(tex) || !WORD.test(tex);
}

/** `$$…$$`, which is also how restaurants are priced and how a shell names its process. */
export function isDoubleDollarFormula(tex: string, isDeclared: boolean): boolean {
  if (!tex.trim()) return false;
  return COMMAND.test(tex) || NOTATION.test(tex) || !readsAsProse(tex) || (isDeclared && !/^ /.test(tex));
}

/** `\(…\)` and `\[…\]`, which are also how Markdown escapes brackets. `isLikely` where a bare `x` is enough. */
export function isBracketFormula(tex: string, isLikely: boolean): boolean {
  if (COMMAND.test(tex)) return true;
  if (readsAsProse(tex) || /:\/\/|^\s*[\^_]/.test(tex)) return false;
  const hasWord = WORD.test(tex);
  if (!isLikely)
    return NOTATION.test(tex) ? !hasWord || /[\^{]/.test(tex) : /^\s*[A-Za-z]\([a-z, ]{1,5}\)\s*$/.test(tex);
  return NOTATION.test(tex) || /\w[[(]/.test(tex) || (!hasWord && /[\p{L}\d]/u.test(tex));
}
