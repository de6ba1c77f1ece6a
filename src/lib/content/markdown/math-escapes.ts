// Where Markdown ran before MathJax, writers escaped their TeX to get it through. Some escaped all of it, some only `_`.

const TEXT_OR_ESCAPED_MARK =
  /(\\(?:text[a-z]*|mathrm|mathtt|operatorname)\{[^{}]*\}|\\\\)|\\([-+_*<>()[\]]|~(?=[\s\\]))/g;
const DOUBLED_COMMAND = /(?<!\\)\\\\(?:[{}]|[A-Za-z]{2})|\\\\\\[{}]/;
/** After a single `\begin`, two backslashes end a row, whatever follows them. */
const HAS_ROWS = /(?<!\\)\\(?:begin|substack|cases|displaylines|eqalign)/;
const ESCAPED_GROUP = /(?:[_^]|\\(?:frac|sqrt|text))\\\{/;
const DOUBLED_ROW_END = /\\{4}|\\{3}(?=\s|$)/g;

/** The TeX that MathJax was meant to see. */
export function withoutEscapes(tex: string): string {
  const isDoubled = DOUBLED_COMMAND.test(tex) && !HAS_ROWS.test(tex);
  if (isDoubled) return tex.replace(/\\([-+~\\_*<>()[\]{}])/g, '$1');
  const grouped = ESCAPED_GROUP.test(tex) ? tex.replace(/(?<!\\|\\left|\\right)\\([{}])/g, '$1') : tex;
  return grouped
    .replace(/(\\left|\\right)\\\\/g, '$1\\')
    .replace(DOUBLED_ROW_END, '\\\\')
    .replace(TEXT_OR_ESCAPED_MARK, (_all, kept?: string, mark?: string) => kept ?? mark ?? '');
}
