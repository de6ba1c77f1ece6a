import type { Direction } from './direction.ts';

export interface Language {
  /** A BCP 47 tag; none where the text has no letters to tell by. */
  lang: string | undefined;
  dir: Direction;
}

/** Anything but Latin letters and common punctuation. */
const BEYOND_LATIN = /[^ -\u024f\u2000-\u206f\n]/;
const LANGUAGE_TAG = /^[a-z]{2,3}([-_][a-z\d]{2,8})*$/i;
const RIGHT_TO_LEFT = /^(ar|he|fa|ur|ps|yi|dv|ckb|sd|ug)\b/;
const SAMPLE = 1000;

/** Scripts, with how many Latin letters one of their characters is worth. */
const SCRIPTS = Object.entries({
  Latin: 'en',
  Han: 'zh',
  Hangul: 'ko',
  Cyrillic: 'ru',
  Arabic: 'ar',
  Hebrew: 'he',
  Greek: 'el',
  Thai: 'th',
  Lao: 'lo',
  Khmer: 'km',
  Myanmar: 'my',
  Devanagari: 'hi',
  Bengali: 'bn',
  Tamil: 'ta',
  Telugu: 'te',
  Georgian: 'ka',
  Armenian: 'hy',
  Ethiopic: 'am',
}).map(([script, lang]) => ({
  lang,
  weight: script === 'Han' || script === 'Hangul' ? 4 : 1,
  otherScripts: new RegExp(
    script === 'Han' ? '[^\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}]+' : `\\P{sc=${script}}+`,
    'gu',
  ),
}));

/** Letters that tell a language from the commonest one in its script. */
const DISTINCTIVE_LETTERS: Record<string, { letters: RegExp; lang: string }[]> = {
  zh: [{ letters: /[\p{sc=Hiragana}\p{sc=Katakana}].*?[\p{sc=Hiragana}\p{sc=Katakana}]/su, lang: 'ja' }],
  ru: [
    { letters: /[їєґ]/i, lang: 'uk' },
    { letters: /ў/i, lang: 'be' },
    { letters: /[ђћљњ]/i, lang: 'sr' },
    { letters: /і/i, lang: 'uk' },
  ],
  ar: [
    { letters: /[ٹڈڑںے]/, lang: 'ur' },
    { letters: /[پچژگکی]/, lang: 'fa' },
  ],
};

/** Trigram detectors guess wildly on one-line notes and cost milliseconds a post; function words do neither. */
const FUNCTION_WORDS = Object.entries({
  en: 'the and of to is that it with for this was you are have not my i a in on as do',
  fr: 'le la les des une est et je que pas dans pour avec sur nous du au ce il un de en très',
  de: 'der die das und ist nicht ich ein eine mit auf für den dem wir zu im sich auch es war',
  es: 'el la los las una es y que por con para del se muy pero como un de en al fue hoy',
  pt: 'o os uma é e que não com para do da em um muito mas na foi de eu hoje',
  it: 'il la gli una è e che non con per della di sono un ho molto ma del nel oggi',
  nl: 'de het een en van niet ik dat op met voor zijn ook maar naar wij is in',
  pl: 'nie się jest że na w z jak ale od po dla był bardzo i to do',
  tr: 've bir bu için ile çok ama gibi daha ben değil bugün',
  id: 'yang dan di ini itu dengan untuk tidak saya dari ke ada',
  vi: 'và của là không có một tôi những được trong này hôm',
  sv: 'och att det är som på jag inte för med har en',
});
const LANGUAGES_OF = new Map<string, string[]>();
for (const [lang, words] of FUNCTION_WORDS) {
  for (const word of words.split(' ')) LANGUAGES_OF.set(word, [...(LANGUAGES_OF.get(word) ?? []), lang]);
}

function latinLanguage(text: string, ifUnclear = 'en'): string {
  const words = text
    .slice(0, SAMPLE / 2)
    .toLowerCase()
    .split(/[^a-zà-ỹ]+/);
  let best = { lang: ifUnclear, hits: 1 };
  const counts = new Map<string, number>();
  for (const word of words)
    for (const lang of LANGUAGES_OF.get(word) ?? []) counts.set(lang, (counts.get(lang) ?? 0) + 1);
  for (const [lang] of FUNCTION_WORDS) {
    const hits = counts.get(lang) ?? 0;
    if (hits > best.hits && hits * 10 >= words.length) best = { lang, hits };
  }
  return best.lang;
}

function guess(whole: string): string | undefined {
  const text = whole.slice(0, SAMPLE).replace(/https?:\/\/[!-~]+/g, '');
  if (!BEYOND_LATIN.test(text)) return /[a-z]/i.test(text) ? latinLanguage(text) : undefined;
  const scores = SCRIPTS.map(({ lang, weight, otherScripts }) => ({
    lang,
    score: text.replace(otherScripts, '').length * weight,
  }));
  const { lang, score } = scores.reduce((best, next) => (next.score > best.score ? next : best));
  if (score === 0) return undefined;
  if (lang === 'en') return latinLanguage(text);
  return DISTINCTIVE_LETTERS[lang]?.find(({ letters }) => letters.test(text))?.lang ?? lang;
}

/** Languages that share a script, and that a guess may therefore take for one another. */
const SAME_SCRIPT = [
  'ru uk be sr bg mk kk ky mn tg',
  'ar fa ur ps ckb ug sd',
  'hi mr ne sa',
  'he yi',
  'bn as',
  'am ti',
].map((group) => group.split(' '));
const NOT_LATIN = new Set([...SAME_SCRIPT.flat(), ...SCRIPTS.slice(1).map(({ lang }) => lang), 'ja', 'yue']);

/** The language of the text's blog, unless the text shows that it is in another. */
function guessInBlog(text: string, ofBlog: string): string {
  const [primary = ''] = ofBlog.split('-');
  const guessed = guess(text);
  if (!guessed || guessed === primary) return ofBlog;
  if (SAME_SCRIPT.some((group) => group[0] === guessed && group.includes(primary))) return ofBlog;
  if (NOT_LATIN.has(guessed) || NOT_LATIN.has(primary)) return guessed;
  // A language with no list of words, such as Danish, looks like its nearest neighbour that has one.
  const canBeToldApart = guessed === 'en' || FUNCTION_WORDS.some(([lang]) => lang === primary);
  return canBeToldApart ? latinLanguage(text, ofBlog) : ofBlog;
}

/** The language that the author `stated`, else the one that the text is in. */
export function detectLanguage(text: string, stated = '', ofBlog?: string): Language {
  const guessed = (): string | undefined => (ofBlog ? guessInBlog(text, ofBlog) : guess(text));
  const lang = LANGUAGE_TAG.test(stated)
    ? stated.replaceAll('_', '-').replace(/^[a-z]+/i, (primary) => primary.toLowerCase())
    : guessed();
  return { lang, dir: RIGHT_TO_LEFT.test(lang ?? '') ? 'rtl' : 'ltr' };
}
