// Finds the tags of each template language.
import type { TemplateLanguage } from '../generators/generator.ts';
import { readTag, type TagSpan } from './tag-tree.ts';

/** The name given to `{{ expression }}`. */
export const OUTPUT = '{{';

/** Stops at the next opening mark, so that marks that never close cost little. */
const inside = (open: string): string => `(?:(?!${open})[\\s\\S]){0,5000}?`;

/** `{{< name >}}` or `{{% name %}}`. Groups: a closing `/`, the name, the arguments, and a `/` that ends it at once. */
const HUGO = new RegExp(
  String.raw`\{\{[<%]\s*(/?)\s*(\w[\w./-]{0,99}(?<!/))(${inside('\\{\\{[<%]')})(/?)[>%]\}\}`,
  'g',
);
/** `{{ name() }}`, `{% name() %}` or `{% end %}`. Groups: the second brace or `%`, the name and the arguments. */
const ZOLA = new RegExp(String.raw`\{([{%])-?\s*(?:end|(\w{1,99})\((${inside('\\{[{%]')})\))\s*-?[}%]\}`, 'g');
/** Groups: what closes a block, the name and the arguments. */
const LIQUID_TAG = String.raw`\{%-?\s*(end_?|/)?(#|\w[\w-]{0,99})(${inside('\\{%')})-?%\}`;
/** The group is the expression. `{{a}}` and `{{x^2}}` are more likely TeX. */
const LIQUID_OUTPUT = String.raw`\{\{-?(\s[^{}\\]{1,500}?|(?:["']|\w{2,40}[.(| ]|\w{4})[^{}\\^]{0,500}?)-?\}\}`;
const LIQUID = new RegExp(`${LIQUID_TAG}|${LIQUID_OUTPUT}`, 'g');
const LIQUID_TAGS = new RegExp(LIQUID_TAG, 'g');
const BUILT_IN_TAG = /^(raw|highlight|codeblock|link|post_(url|link|path)|asset_(img|link|path))$/;
const SITE_ADDRESS = /^site\.(base)?url$|^["'].+["'] ?\| ?((relative_|absolute_)?url|prepend: ?site\.baseurl)$/;

type Reader = (groups: (string | undefined)[]) => Pick<TagSpan, 'role' | 'tag'>;

export function findSpans(text: string, pattern: RegExp, read: Reader): TagSpan[] {
  return Array.from(text.matchAll(pattern), (match) => ({
    start: match.index,
    end: match.index + match[0].length,
    ...read(match.slice(1)),
  }));
}

const readHugo: Reader = ([closing, name = '', rest, ending]) => {
  const role = ending ? 'single' : 'open';
  return { role: closing ? 'close' : role, tag: readTag(name, rest) };
};

const readZola: Reader = ([brace, name = '', rest]) => {
  const role = brace === '%' ? 'open' : 'single';
  return { role: name ? role : 'close', tag: readTag(name, rest) };
};

const readLiquid: Reader = ([closing, name, rest, expression]) => {
  if (!name) return { role: 'single', tag: readTag(OUTPUT, expression) };
  return { role: closing ? 'close' : 'open', tag: readTag(name, rest) };
};

/** Leaves out the spans between `{% raw %}` and `{% endraw %}`, which are text. */
function outsideRaw(spans: TagSpan[]): TagSpan[] {
  const isRaw = ({ tag }: TagSpan): boolean => tag.name === 'raw' || tag.name === 'verbatim';
  const lastEnd = spans.filter((span) => isRaw(span) && span.role === 'close').at(-1)?.start ?? 0;
  let inRaw = false;
  return spans.filter((span) => {
    if (!isRaw(span)) return !inRaw;
    const isQuoted = inRaw && span.role === 'open';
    inRaw = span.role === 'open' && span.start < lastEnd;
    return !isQuoted;
  });
}

function isBuiltIn({ tag }: TagSpan): boolean {
  return tag.name === OUTPUT ? SITE_ADDRESS.test(tag.rest) : BUILT_IN_TAG.test(tag.name);
}

export function templateSpans(text: string, language: TemplateLanguage): TagSpan[] {
  if (language === 'hugo') return findSpans(text, HUGO, readHugo);
  if (language === 'zola') return findSpans(text, ZOLA, readZola);
  const spans = outsideRaw(findSpans(text, language === 'liquid tags' ? LIQUID_TAGS : LIQUID, readLiquid));
  return language === 'liquid built-ins' ? spans.filter(isBuiltIn) : spans;
}
