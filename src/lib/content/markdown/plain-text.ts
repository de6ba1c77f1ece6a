// Titles and summaries are shown as plain text, though their writers use Markdown in them.
import type { MarkedToken, Token } from 'marked';
import type { Limits } from '../../config/limits.ts';
import { MalformedError } from '../../support/errors.ts';
import { oneLine } from '../../support/text.ts';
import { decodeEntities } from '../html.ts';
import { Budget } from './budget.ts';
import { GuardedLexer } from './lexer.ts';
import { DIALECTS } from './syntax.ts';

const MAY_HOLD_MARKS = /[*_~[<`\\&]/;
/** Python's best-known special names, which nobody means as bold type. */
const SPECIAL_NAME = /^__(init|main|name|new|call|all|slots|dict|str|repr|future|pycache|proto|[gs]etattr)__$/;

function wordsOf(tokens: Token[], line: string): string {
  const words = (tokens as MarkedToken[]).map((token): string => {
    switch (token.type) {
      case 'text':
        return decodeEntities(token.raw);
      case 'escape':
      case 'codespan':
        return token.text;
      case 'link':
        return token.raw.startsWith('[') ? wordsOf(token.tokens, line) : token.text;
      case 'strong':
      case 'em':
      case 'del':
      case 'image':
        return SPECIAL_NAME.test(token.raw) ? token.raw : wordsOf(token.tokens, line);
      case 'html': {
        // A tag that is never closed is being talked about, as in "The <br> tag".
        const name = /\w+/.exec(token.raw)?.[0];
        return line.includes(`</${name}>`) && line.includes(`<${name}`) ? '' : token.raw;
      }
      default:
        return token.raw;
    }
  });
  return words.join('');
}

/** A line of Markdown without its marks. One that would take more than `maxWork` steps is left as it was written. */
export function plainText(source: string, limits: Limits, maxWork?: number): string {
  if (!MAY_HOLD_MARKS.test(source)) return source;
  const line = oneLine(source);
  // The dialect for prose is the one that leaves `2*3*4` and `2~4` alone.
  const lexer = new GuardedLexer(DIALECTS.prose, line, new Budget(line, limits, maxWork));
  try {
    return oneLine(wordsOf(lexer.inlineTokens(line), line)) || line;
  } catch (error) {
    if (error instanceof MalformedError) return line;
    throw error;
  }
}
