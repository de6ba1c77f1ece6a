import hljs from 'highlight.js/lib/common';
import { orNothing } from '../../support/or-nothing.ts';
import { isTooLongToHighlight } from './library-estimates.ts';

/** Far short of where any stack ends, so that code nested too deeply is plain on every machine. */
const MAX_DEPTH = 100;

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

function spanDepth(html: string): number {
  let depth = 0;
  let deepest = 0;
  // The code is escaped, so each `<` opens or closes a span.
  for (let at = html.indexOf('<'); at >= 0; at = html.indexOf('<', at + 1)) {
    depth += html[at + 1] === '/' ? -1 : 1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}

/** Gives nothing where the code should stay plain. */
export function highlight(code: string, language: string): string | undefined {
  if (!hljs.getLanguage(language) || isTooLongToHighlight(code)) return undefined;
  const result = orNothing(() => hljs.highlight(code, { language, ignoreIllegals: true }));
  if (!result || result.errorRaised instanceof RangeError || spanDepth(result.value) > MAX_DEPTH) return undefined;
  return result.value.replace(/<span class="([^" ]*)[^"]*">/g, (_tag, scope: string) => {
    const role = CLASS_OF.get(scope);
    return role ? `<span class="${role}">` : '<span>';
  });
}
