// Finds the line of a post's file that a warning is about. The text is rewritten many times before most are given.
import { fieldKey } from '../front-matter/parse.ts';
import { type Cause, type Finding, lineOf } from '../report.ts';
import { MaskedText } from '../syntax/masked-text.ts';

/** Each search reads the whole post, which may hold any number of dead links. */
const MOST_SEARCHES = 200;

/** Gives a function that says where in `file` a cause is. `body` is what follows the front matter in its `text`. */
export function placer(file: string, text: string, body: string): (cause: Cause) => Finding {
  const head = text.slice(0, text.length - body.length);
  let keyOfEachLine: string[] | undefined;
  let masked: MaskedText | undefined;
  let searches = 0;

  function lineOfKey(key: string): number {
    keyOfEachLine ??= head.split('\n').map((line) => fieldKey(/^\s*["']?([\w-]+)["']?\s*[:=]/.exec(line)?.[1] ?? ''));
    return keyOfEachLine.indexOf(key) + 1;
  }

  /** Code may quote the very link or tag, so it is passed over. */
  function lineOfQuote(quote: string): number | undefined {
    masked ??= new MaskedText(body);
    const at = masked.text.indexOf(quote);
    return at < 0 ? undefined : (head + masked.restore(masked.text.slice(0, at))).split('\n').length;
  }

  return ({ keys = [], quotes = [], ...cause }) => {
    let line = keys.map(lineOfKey).find(Boolean);
    if (++searches <= MOST_SEARCHES) for (const quote of quotes) line ??= lineOfQuote(quote) ?? lineOf(head, quote);
    return { ...cause, file, ...(line && { line }) };
  };
}
