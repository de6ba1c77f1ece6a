const LETTER = '[\\p{L}\\p{N}\\p{M}]';
/** Persian and the scripts of India spell with joiners: inside a word, or after the mark that ends one. */
const JOINER = `[\\u200c\\u200d](?=${LETTER})|(?<=\\p{M})[\\u200c\\u200d]`;
const PART = `(?:${LETTER}|${JOINER})`;

/** `#` and 2 to 32 characters of a word, not inside a word or a URL. The group makes `split` keep the name. */
export const HASHTAG = new RegExp(`(?<![A-Za-z\\d_/#])#([\\p{L}\\p{N}]${PART}{1,31})(?!${PART})`, 'u');
