import type { Token, Tokens } from 'marked';

/** A quote that opens with `[!WARNING]` or the like. */
export interface Alert {
  /** One of GitHub's five, which the stylesheet knows. */
  kind: string;
  title: Token[];
  body: Token[];
}

const KINDS = ['note', 'tip', 'important', 'warning', 'caution'];
/** Obsidian and Hugo allow any name. Those that are not here look like a note. */
const LOOKS_LIKE = new Map(
  Object.entries({ hint: 'tip', success: 'tip', attention: 'warning', danger: 'caution', error: 'caution' }),
);
/** The sign after it tells Obsidian whether to fold the alert. */
const MARKER = /^\[!([A-Za-z][\w-]{0,30})\][+-]?(?:[ \t]+|(?=\n)|$)/;

const textToken = (raw: string): Token[] => (raw ? [{ type: 'text', raw, text: raw }] : []);

function splitAtLineEnd(tokens: Token[]): { line: Token[]; rest: Token[] } {
  const at = tokens.findIndex(({ type, raw }) => type === 'br' || (type === 'text' && raw.includes('\n')));
  const token = tokens[at];
  if (!token) return { line: tokens, rest: [] };
  const [end = '', ...following] = token.type === 'text' ? token.raw.split('\n') : [];
  return {
    line: [...tokens.slice(0, at), ...textToken(end)],
    rest: [...textToken(following.join('\n')), ...tokens.slice(at + 1)],
  };
}

/** `anyName` is for Markdown; in prose, only GitHub's five names make an alert. */
export function alertOf({ tokens }: Tokens.Blockquote, anyName: boolean): Alert | undefined {
  const [paragraph, ...blocks] = tokens;
  if (paragraph?.type !== 'paragraph') return undefined;
  const [first, ...inline] = paragraph.tokens ?? [];
  const [marker, written] = (first?.type === 'text' && MARKER.exec(first.raw)) || [];
  if (!first || !marker || !written) return undefined;
  const name = written.toLowerCase();
  if (!anyName && !KINDS.includes(name)) return undefined;
  const { line, rest } = splitAtLineEnd([...textToken(first.raw.slice(marker.length)), ...inline]);
  return {
    kind: KINDS.includes(name) ? name : (LOOKS_LIKE.get(name) ?? 'note'),
    title: line.length > 0 ? line : textToken(name.charAt(0).toUpperCase() + name.slice(1)),
    body: rest.length > 0 ? [{ ...paragraph, tokens: rest }, ...blocks] : blocks,
  };
}
