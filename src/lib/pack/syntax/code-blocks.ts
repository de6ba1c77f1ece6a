// The ways in which generators name a code block's language and title.

import { bold, codeBlock, dedent } from './markup.ts';
import { MASKED_FENCE, type MaskedText } from './masked-text.ts';

/** Groups: the fence with what precedes it, and what follows it. */
const OPENING = /^(.*?(?:`{3,}|~{3,}))[ \t]*(.*)$/;
const LANGUAGE = /^(?:\{ ?\.?)?(?:language-)?([\w+#-]+(?:\.\w+)?)(?![\w+#-]*=)/;
const TITLE = /\b(?:title|filename|name)=(?:"([^"]+)"|'([^']+)'|([^\s,}]+))|^\w+:([\w./-]+\.\w+)/;
const INDENTED_BLOCK = /(?<=^|\n\n)(?: {4}|\t).*(?:\n+(?: {4}|\t).*)*/g;
/** `:::python` or `#!python`, but not `#!/bin/sh`. */
const LANGUAGE_LINE = /^(?::::+|#!)([\w+#-]+)(?: +hl_lines=.*)? *\n/;

/** Leaves only the language after a fence. A title goes above the block. */
export function plainFences(body: MaskedText): void {
  body.replace(MASKED_FENCE, (all, margin, line) => {
    const [, fence = '', info = ''] = OPENING.exec(body.restore(line)) ?? [];
    if (!/[,{=:]/.test(info)) return all;
    const title = TITLE.exec(info)?.slice(1).find(Boolean);
    const caption = title && /^[`~]/.test(fence) ? `${margin}${bold(body.mask(`\`${title}\``))}\n` : '';
    return caption + margin + body.mask(fence + (LANGUAGE.exec(info)?.[1] ?? ''), 'F');
  });
}

/** Python-Markdown names the language on the first line of an indented block. */
export function fenceIndentedCode(body: MaskedText): void {
  body.replace(INDENTED_BLOCK, (all) => {
    const code = dedent(body.restore(all));
    const [line, language] = LANGUAGE_LINE.exec(code) ?? [];
    return line ? codeBlock(body, code.slice(line.length), language).block : all;
  });
}
