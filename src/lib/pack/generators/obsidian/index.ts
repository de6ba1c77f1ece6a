import type { MaskedText } from '../../syntax/masked-text.ts';
import type { Generator } from '../generator.ts';
import { openVault } from '../obsidian.ts';

/** `==text==` */
const HIGHLIGHT = /(?<![=\w])==(?=[^\s=])([^\n=]{1,1000})(?<=\S)==/g;
/** `^id` at the end of a line. */
const BLOCK_ID = / \^[a-z\d-]{4,40}$/gim;
/** `^[text]` */
const INLINE_FOOTNOTE = /\^\[([^[\]\n]{1,2000})\]/g;
const INLINE_TAG = /(?<=^|\s)#[\p{L}_](?:\p{Join_Control}?[\p{L}\p{N}\p{M}_/-])*/gu;
const OPENS_WITH_TOP_HEADING = /^\s*(# |.+\n=+\n)/;

function rewriteSyntax(body: MaskedText): void {
  body.replace(HIGHLIGHT, (_all, text) => `<mark>${text}</mark>`);
  body.replace(BLOCK_ID, () => '');
  const footnotes: string[] = [];
  body.replace(INLINE_FOOTNOTE, (_all, text) => {
    footnotes.push(text);
    return `[^inline-${footnotes.length}]`;
  });
  body.text += footnotes.map((text, index) => `\n\n[^inline-${index + 1}]: ${text}`).join('');
}

/** An Obsidian vault. */
export const obsidian: Generator = {
  name: 'Obsidian',
  detect: ({ top }) => top.includes('.obsidian'),
  open: openVault,
  linksByName: true,
  whyNoPost: (file) => (/^_?templates\//i.test(file) ? 'a template' : undefined),
  markdownComment: /%%[\s\S]*?%%/g,
  // The file's name is the title, and any heading but a first-level one at the top is a section's.
  defaultTitle: (fileName, text) => (fileName && !OPENS_WITH_TOP_HEADING.test(text) ? fileName : undefined),
  inlineTags: (text) => text.match(INLINE_TAG) ?? [],
  rewriteSyntax,
};
