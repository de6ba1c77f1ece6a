// What is done to a post's text as soon as it is read.
import type { Generator } from '../generators/generator.ts';
import type { MaskedText } from './masked-text.ts';
import { between } from './masked-text.ts';

/** Where a list of posts cut this one short. */
const MORE = /<!-- ?more ?-->/gi;
/** Hexo's themes write the name of a tab as a comment. The group is the name, without its icon. */
const TAB_NAME = /<!-- ?(?:tab|timeline) ([^\n<>@]{1,200}?)(?:@[\w -]{0,60})? ?-->/g;

/** Readers never saw these, and an archive is public for ever. */
export function removeComments(body: MaskedText, file: string, { templateComment, markdownComment }: Generator): void {
  body.replace(MORE, () => '');
  if (/\{% ?end(tabs|timeline)/.test(body.text)) body.replace(TAB_NAME, (_all, name) => `\n**${name.trim()}**\n`);
  // An empty one stays, as it may be what keeps two lists apart.
  body.replace(between('<!--(?!-?>)', '-->'), () => '<!-- -->');
  body.replace(between('\\{%-? ?comment ?-?%\\}', '\\{%-? ?endcomment ?-?%\\}'), () => '');
  body.replace(between('\\{::comment\\}', '\\{:/(?:comment)?\\}'), () => '');
  if (templateComment) body.replace(templateComment, () => '');
  if (/\.mdx$/i.test(file)) body.replace(between('\\{/\\*', '\\*/\\}'), () => '');
  if (markdownComment) body.replace(markdownComment, () => '');
}

/** A post written as HTML reads as Markdown once no line of it is indented like code. */
export function htmlAsMarkdown(html: string): string {
  return html
    .split(/(<pre\b[\s\S]*?<\/pre>|\{%-? ?highlight [\s\S]*?endhighlight ?-?%\})/i)
    .map((part, index) => (index % 2 === 1 ? `\n\n${part}\n\n` : part.replace(/^[ \t]+/gm, '')))
    .join('');
}
