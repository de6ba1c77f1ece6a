import type { MaskedText } from './masked-text.ts';

/** Not inside a word, a time, an address or a path such as `a::b::c`. */
const EMOJI_CODES = /(?<![\w:/=\\])(?::(?:[a-z\d_][\w+-]{0,50}|[+-]1):)+(?![\w:/])/g;

/** Turns `:tada:` into its emoji, by GitHub's names. */
export async function expandEmoji(body: MaskedText): Promise<void> {
  if (body.text.search(EMOJI_CODES) < 0) return;
  const { nameToEmoji } = await import('gemoji');
  const emojiOf = (code: string, name: string): string =>
    Object.hasOwn(nameToEmoji, name) ? (nameToEmoji[name] as string) : code;
  body.replace(EMOJI_CODES, (codes) => codes.replace(/:([^:]+):/g, emojiOf));
}
