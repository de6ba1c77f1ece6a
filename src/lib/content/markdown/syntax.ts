import {
  Marked,
  type MarkedExtension,
  type MarkedOptions,
  type Token,
  Tokenizer,
  type TokenizerExtension,
} from 'marked';
import cjkFriendly from 'marked-cjk-friendly';
import type { GuardedLexer } from './lexer.ts';
import { MATH_HOOKS, MATH_SYNTAX } from './math-syntax.ts';
import { meter } from './metered.ts';
import { TAG } from './tags.ts';

export interface FootnoteToken {
  type: 'footnote' | 'footnoteRef';
  raw: string;
  label: string;
  tokens: Token[];
}

const LEADING_TAG = new RegExp(`^(?:${TAG.source})`);
const CJK = '\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}\\p{sc=Hangul}';
const CJK_PUNCTUATION =
  '\\u3000-\\u3004\\u3008-\\u303f\\uff01-\\uff0f\\uff1a-\\uff20\\uff3b-\\uff40\\uff5b-\\uff65…—‘’“”';
/** A URL ends at CJK punctuation, and an ASCII host ends where CJK words follow it. */
const URL_BEFORE_CJK = new RegExp(
  `^(?:https?://|www\\.)(?:[\\w-]+(?:[.:][\\w-]+)+(?=[${CJK}])|[^\\s<${CJK_PUNCTUATION}]+(?=[${CJK_PUNCTUATION}]))`,
  'iu',
);
/** `[^label]: text`, with the lines that run on from it or are indented under it. Groups: label and text. */
const FOOTNOTE_DEFINITION =
  /^ {0,3}\[\^([^\]\s]{1,100})\]:[ \t]*(.*(?:\n(?!\[\^|[#>]|[-*+] |```)\S.*|(?:\n ?(?=\n))*\n(?! {2,3}\[\^[^\]\s]{1,100}\]:)(?: {2}|\t).*)*)\n?/;
const FOOTNOTE_ON_NEW_LINE = /\n {0,3}\[\^[^\]\s]{1,100}\]:/;

const literal = (raw: string): Token => ({ type: 'escape', raw, text: raw });
const endsInWord = (tokens: Token[]): boolean => /[A-Za-z\d]/.test(tokens.at(-1)?.raw.slice(-1) ?? '');
const guarded = (lexer: unknown): GuardedLexer => lexer as GuardedLexer;

const footnote: TokenizerExtension = {
  name: 'footnote',
  level: 'block',
  tokenizer(src): FootnoteToken | undefined {
    const [raw, label, body = ''] = FOOTNOTE_DEFINITION.exec(src) ?? [];
    return raw && label
      ? { type: 'footnote', raw, label, tokens: this.lexer.blockTokens(body.replace(/^(?: {2,4}|\t)/gm, ''), []) }
      : undefined;
  },
};

const footnoteRef: TokenizerExtension = {
  name: 'footnoteRef',
  level: 'inline',
  tokenizer(src): FootnoteToken | undefined {
    const [raw, label] = (src[0] === '[' && /^\[\^([^\]\s]{1,100})\]/.exec(src)) || [];
    return raw && label ? { type: 'footnoteRef', raw, label, tokens: [] } : undefined;
  },
};

/** What people type in prose and Markdown would swallow: `2~4天，50~90元`, `2*3*4`, a URL with no space after it. */
const asTyped: TokenizerExtension = {
  name: 'asTyped',
  level: 'inline',
  tokenizer(src, before) {
    if (src[0] === '~') return src[1] === '~' ? undefined : literal('~');
    if (src[0] === '*') {
      const isInsideWord = /^\*[A-Za-z\d]/.test(src) && endsInWord(before);
      return isInsideWord && this.lexer.options.breaks ? literal('*') : undefined;
    }
    const url = this.lexer.state.inLink ? undefined : URL_BEFORE_CJK.exec(src)?.[0];
    return url ? this.lexer.options.tokenizer?.url(url) : undefined;
  },
};

const overrides: MarkedExtension['tokenizer'] = {
  html(src) {
    const match = /^ {0,3}</.test(src) ? LEADING_TAG.exec(src.trimStart()) : null;
    if (!match) return undefined;
    const [, , name] = match;
    // To marked, false means "use your own rule", and undefined means "this is not HTML".
    return !name || guarded(this.lexer).isMarkup(name) ? false : undefined;
  },
  tag(src) {
    const [raw, closing, name] = (src[0] === '<' && LEADING_TAG.exec(src)) || [];
    if (!raw || (name && !guarded(this.lexer).isMarkup(name))) return undefined;
    if (name?.toLowerCase() === 'a') this.lexer.state.inLink = !closing;
    return { type: 'html', raw, text: raw, block: false, inLink: this.lexer.state.inLink, inRawBlock: false };
  },
  /** A footnote needs no blank line above it. */
  paragraph(src) {
    const lexer = guarded(this.lexer);
    if (!lexer.hasFootnotes) return false;
    const whole = this.rules.block.paragraph.exec(src)?.[0] ?? '';
    lexer.budget.charge(whole.length * 20);
    const end = whole.search(FOOTNOTE_ON_NEW_LINE);
    return end > 0 ? Tokenizer.prototype.paragraph.call(this, src.slice(0, end)) : false;
  },
  /** A line such as `[note]: later` would vanish as a link definition, unless something uses it. */
  def(src) {
    const token = Tokenizer.prototype.def.call(this, src);
    if (!token) return undefined;
    const isUsed = guarded(this.lexer).mentions(token.tag) > 1;
    return isUsed || (!this.options.breaks && /[/#]/.test(token.href)) ? token : undefined;
  },
};

function dialect(breaks: boolean): MarkedOptions {
  const extensions = [footnote, footnoteRef, asTyped];
  const { defaults } = new Marked(cjkFriendly(), { gfm: true, breaks, extensions, tokenizer: overrides }, MATH_SYNTAX);
  meter(defaults.tokenizer as Tokenizer);
  return { ...defaults, hooks: MATH_HOOKS };
}

/** `prose` keeps every line break; `markdown` joins the lines of a paragraph. */
export const DIALECTS: Record<'prose' | 'markdown', MarkedOptions> = { prose: dialect(true), markdown: dialect(false) };
