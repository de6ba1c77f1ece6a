import hljs from 'highlight.js/lib/common';

/** Some grammars take quadratic time, so very long code is left plain. */
const MAX_BLOCK = 30_000;
const MAX_LINE = 1000;

/** highlight.js has dozens of scopes; the stylesheet has these six roles. */
const ROLES: Record<string, string[]> = {
  'hljs-keyword': ['keyword', 'doctag', 'template-tag', 'name', 'selector-tag', 'meta'],
  'hljs-string': ['string', 'regexp', 'addition', 'link', 'char'],
  'hljs-number': ['number', 'literal', 'symbol', 'bullet', 'attr', 'attribute', 'variable'],
  'hljs-title': ['title', 'section', 'type', 'built_in', 'selector-class', 'selector-id'],
  'hljs-comment': ['comment', 'quote'],
  'hljs-deletion': ['deletion'],
};
const CLASS_OF = new Map(
  Object.entries(ROLES).flatMap(([role, scopes]) => scopes.map((scope) => [`hljs-${scope}`, role])),
);

/** Gives nothing where the code should stay plain. */
export function highlight(code: string, language: string): string | undefined {
  if (!hljs.getLanguage(language) || code.length > MAX_BLOCK || code.split('\n').some((line) => line.length > MAX_LINE))
    return undefined;
  return hljs
    .highlight(code, { language, ignoreIllegals: true })
    .value.replace(/<span class="([^" ]*)[^"]*">/g, (_tag, scope: string) => {
      const role = CLASS_OF.get(scope);
      return role ? `<span class="${role}">` : '<span>';
    });
}
