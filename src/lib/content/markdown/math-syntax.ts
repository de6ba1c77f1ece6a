import type { Token, TokenizerExtension } from 'marked';

export interface MathToken {
  type: 'math';
  raw: string;
  tex: string;
  display: boolean;
}

/** Groups: the TeX of `$$…$$`, or that of `$…$` with no space inside either mark and no word after it. */
const INLINE_MATH = /^\$\$([^$]+)\$\$|^\$(?![\s$])((?:\\.|[^\\$\n`])+)(?<!\s)\$(?![A-Za-z\d])/;
const HAS_CJK = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u3000-\u303f\uff01-\uff65…—‘’“”]/u;
const endsInWord = (tokens: Token[]): boolean => /[A-Za-z\d]/.test(tokens.at(-1)?.raw.slice(-1) ?? '');

/** Money is far commoner than maths in a diary, so a formula has to look like one. */
function looksLikeFormula(tex: string): boolean {
  if (HAS_CJK.test(tex) && !tex.includes('\\')) return false;
  return !/^[\d.,]/.test(tex) || /[\\^_=+{]/.test(tex) || /^[\w.]+$/.test(tex);
}

const inlineMath: TokenizerExtension = {
  name: 'math',
  level: 'inline',
  start: (src) => src.indexOf('$'),
  tokenizer(src, before): MathToken | undefined {
    if (src[0] !== '$') return undefined;
    const [raw, display, inline] = INLINE_MATH.exec(src) ?? [];
    if (raw && display) return { type: 'math', raw, tex: display, display: true };
    const afterWord = endsInWord(before);
    return raw && inline && !afterWord && looksLikeFormula(inline)
      ? { type: 'math', raw, tex: inline, display: false }
      : undefined;
  },
};

const blockMath: TokenizerExtension = {
  name: 'math',
  level: 'block',
  tokenizer(src): MathToken | undefined {
    const [raw, tex] = /^ {0,3}\$\$([^$]+)\$\$[ \t]*(?:\n|$)/.exec(src) ?? [];
    return raw && tex ? { type: 'math', raw, tex, display: true } : undefined;
  },
};

export const MATH_SYNTAX: TokenizerExtension[] = [inlineMath, blockMath];
