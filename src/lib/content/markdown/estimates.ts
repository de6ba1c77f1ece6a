/** The steps that marked may take over a text, told from its characters before marked sees it. */

/** Making a token and rendering it. This also bounds how many are in memory. */
export const TOKEN_STEPS = 500;
/** Copying a string, or searching it for one character, passes this many characters in a step. */
const COPIED_PER_STEP = 16;

const TOKEN_STARTS = /[*_~[<`\\$@\n]|:\/\/|www\./g;
const SIMPLE_LABEL = /\[(?:[^[\]`\\]|`[^[\]`\\]+`(?!`))*\]/;
const SIMPLE_TARGET = /\((?:[^\s()\\<]|\([^\s()\\<]*\))*(?: "[^"()\\]*")?\)/;
const SIMPLE_TAG = /<(?:\/?[a-z][a-z\d]*(?: [\w-]+="[^"<>]*")* ?\/?>|https?:\/\/[^\s<>]*>| )/;
/** Openers with no end in sight. Each can send a pattern to the end of the paragraph. */
const OPEN_BRACKET = new RegExp(`(?!${SIMPLE_LABEL.source}(?:${SIMPLE_TARGET.source}|(?!\\()))\\[|\`(?=\`)`, 'g');
const OPEN_TAG = new RegExp(`(?!${SIMPLE_TAG.source})<`, 'gi');
/** Patterns scan a long word, or a long run of spaces, again from each of its characters. */
const LONG_WORD = /(?<![!-~])[!-~]{200,}/g;
const LONG_SPACE = /\s{20,}/g;
const LONG_RULE = /[#=>*_|:-][ \t#=>*_|:-]{200,}/g;
const BASE64 = /;base64,[A-Za-z\d+/=]+/g;
/** A bare URL is scanned again for each mark that is trimmed from its end. */
const BARE_URL = /(?::\/\/|www\.)[^\s<]*/gi;
const URL_MARKS = /[?!.,:;*_'"~()&]/g;
const FENCED_CODE = /^```[^\n`]*\n[\s\S]*?(?:\n```$|$(?![\s\S]))/gm;
const BULLET = /^ {0,3}(?:[*+-]|\d{1,9}[.)])(?:[ \t]|$)/;

export function count(text: string, pattern: RegExp): number {
  let found = 0;
  pattern.lastIndex = 0;
  while (pattern.test(text)) found++;
  return found;
}

/** `pattern` must be global. `matchAll` would copy it on each call, which costs more than most searches. */
export function sumOver(text: string, pattern: RegExp, steps: (match: string) => number): number {
  let sum = 0;
  for (const match of text.match(pattern) ?? []) sum += steps(match);
  return sum;
}

export const squared = (run: string): number => run.length ** 2;

/** Each line of a list item can make marked copy the item so far. */
function listItemSteps(src: string): number {
  let steps = 0;
  let itemLength = 0;
  let afterBlank = false;
  for (const line of src.split('\n')) {
    const atMargin = /^\S/.test(line);
    const isBullet = BULLET.test(line);
    if (atMargin && (isBullet || afterBlank)) itemLength = 0;
    if (isBullet || itemLength > 0) itemLength += line.length + 1;
    steps += itemLength / COPIED_PER_STEP;
    afterBlank = line === '';
  }
  return steps;
}

/** The steps that grow only with length. Charge these first: they bound the cost of the other estimates. */
export function readingSteps(src: string): number {
  return src.length * 50 + count(src, /\n/g) * (TOKEN_STEPS / 2) + TOKEN_STEPS;
}

export function blockSteps(src: string): number {
  // Fenced code is passed over in one step.
  const prose = src.includes('```') ? src.replace(FENCED_CODE, '\n') : src;
  return listItemSteps(src) + sumOver(prose, /[ \t]{20,}/g, squared) + sumOver(prose, LONG_RULE, squared);
}

export function inlineSteps(src: string): number {
  const tokens = count(src, TOKEN_STARTS) * (TOKEN_STEPS + src.length / COPIED_PER_STEP / 2);
  const scans = (count(src, OPEN_BRACKET) + count(src, OPEN_TAG)) * src.length * 8;
  const steps = TOKEN_STEPS + src.length * 10 + tokens + scans;
  if (src.length < 200) return steps;
  const words = src.replace(BASE64, '');
  const urls = sumOver(src, BARE_URL, (url) => count(url, URL_MARKS) * url.length * 4);
  return steps + urls + sumOver(words, LONG_WORD, squared) + sumOver(src, LONG_SPACE, squared);
}

export function rawHtmlSteps(html: string): number {
  return count(html, /</g) * 2000 + count(html, OPEN_TAG) * (html.length / 8);
}
