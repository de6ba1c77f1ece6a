// Whether a file is a post, a page, the About page or unlisted, by the marks that all generators share.

import { distance } from 'fastest-levenshtein';
import { type Fields, fieldsOf, isNo, isYes, textIn } from '../front-matter/parse.ts';
import type { Role, SourceFile } from '../generators/generator.ts';
import { type Cause, leftOut } from '../report.ts';
import type { Folder } from '../source/folder.ts';
import type { PathFacts } from './path-facts.ts';

/** A post has none. */
export type ArticleRole = 'page' | 'about' | 'unlisted';

const ABOUT_NAME = /^(about([-_ ]?(me|us))?|关于我?)$/i;
const PAGE_NAME = /^(now|projects|uses|contact|colophon|blogroll|cv|resume|imprint|impressum|privacy([-_]policy)?)$/i;
/** A file or a page bundle at the top, in `pages/`, or in a language's folder. */
const AT_TOP = /^(_?pages?\/|[a-z]{2}(-[a-z]{2,4})?\/)?[^/]+(\/_?index\.[^/]+)?$/i;
const IN_PAGES_FOLDER = /^_?pages?\/[^/]+(\/index\.[^/]+)?$/i;

const DRAFT_KEYS = ['draft', 'isdraft'];
const PUBLISHED_KEYS = ['published', 'publish', 'ispublished', 'dgpublish', 'public'];
const PRIVATE_KEYS = ['private', 'isprivate'];
const STATE_KEYS = ['status', 'visibility'];
const DRAFT_STATE = /^(draft|pending|trash|unpublished)$/i;

/** Zola keeps a theme's fields under `extra`, and Hugo under `params`. */
function withCustomFields(fields: Fields): Fields[] {
  return [fields, fieldsOf(fields.get('extra')), fieldsOf(fields.get('params'))];
}

/** One letter wrong, or the letters out of order. The first must be right, as "craft" is a word of its own. */
function isMisspeltDraft(key: string): boolean {
  return key.startsWith('d') && (distance(key, 'draft') === 1 || [...key].sort().join('') === 'adfrt');
}

/** What the author's generator would not have shown to everyone. */
function whyWithheld(fields: Fields): Cause | undefined {
  const saying = (keys: string[], answer: typeof isYes): string[] =>
    keys.filter((key) => withCustomFields(fields).some((from) => answer(from, key)));
  const inState = (state: RegExp): string[] => STATE_KEYS.filter((key) => state.test(textIn(fields, key) ?? ''));
  const draftKeys = [...saying(DRAFT_KEYS, isYes), ...saying(PUBLISHED_KEYS, isNo), ...inState(DRAFT_STATE)];
  if (draftKeys.length > 0) return { ...leftOut('skipped-draft'), keys: draftKeys };
  const privateKeys = [...inState(/^private$/i), ...saying(PRIVATE_KEYS, isYes)];
  if (privateKeys.length > 0 || textIn(fields, 'password'))
    return { ...leftOut('skipped-private'), keys: [...privateKeys, 'password'] };
  const misspelt = [...fields.keys()].find((key) => isMisspeltDraft(key) && isYes(fields, key));
  if (misspelt && !fields.has('draft'))
    return {
      ...leftOut('skipped-misspelt-draft-mark', `its "${misspelt}" may be a misspelt draft mark`),
      keys: [misspelt],
    };
  const isDraftUnset = /^(|null|~|n)$/i.test(String(fields.get('draft') ?? '').trim());
  if (!isDraftUnset && !isNo(fields, 'draft')) return { ...leftOut('skipped-unclear-draft-mark'), keys: ['draft'] };
  const build = fieldsOf(fields.get('build'));
  const isUnrendered = /^(never|link|false)$/.test(textIn(build, 'render') ?? '') || isNo(fields, 'render');
  return isUnrendered || isYes(fields, 'headless') || isNo(fields, 'permalink')
    ? leftOut('skipped-no-page')
    : undefined;
}

function isUnlisted(fields: Fields): boolean {
  const isMarked = (from: Fields): boolean =>
    ['unlisted', 'hidden', 'hide'].some((key) => isYes(from, key)) ||
    STATE_KEYS.some((key) => /^(hidden|unlisted)$/i.test(textIn(from, key) ?? '')) ||
    isNo(from, 'listed');
  const isNeverListed = /^(never|false)$/.test(textIn(fieldsOf(fields.get('build')), 'list') ?? '');
  return isNeverListed || withCustomFields(fields).some(isMarked);
}

/** A mark that keeps a file private counts before any generator's rule. */
export function statedRole({ rules, conventions }: Folder, source: SourceFile): Role | undefined {
  const byRules = rules.roleOf?.(source);
  // A generator takes what lies outside its posts' folder for a page, but a folder of drafts holds posts.
  const own = byRules === 'page' && conventions.isInDrafts(source.file) ? undefined : byRules;
  return whyWithheld(source.fields) ?? (typeof own !== 'object' && isUnlisted(source.fields) ? 'unlisted' : own);
}

/** Whether being a draft is what keeps a file out. One that is private is no draft, wherever it lies. */
export function isDraftFile({ conventions }: Folder, file: string, stated: Role | undefined): boolean {
  if (typeof stated !== 'object') return conventions.isInDrafts(file);
  return stated.code === 'skipped-draft' || (conventions.isInDrafts(file) && stated.code !== 'skipped-private');
}

interface RoleSigns {
  stated: Role | undefined;
  fields: Fields;
  path: PathFacts;
  isDated: boolean;
}

/** Where nothing is stated, a file is a page by its layout, or by its name and place. */
export function articleRole({ stated, fields, path, isDated }: RoleSigns): ArticleRole | undefined {
  if (stated === 'post') return undefined;
  if (stated === 'unlisted') return 'unlisted';
  const isAtTop = AT_TOP.test(path.inContent) && !path.date;
  const kinds = ['layout', 'type', 'template'].map((key) => textIn(fields, key) ?? '');
  const hasPageLayout = kinds.some((kind) => /(^|\/)(page|about)(\.\w+)?$/i.test(kind));
  const hasPageName = isAtTop && PAGE_NAME.test(path.name);
  // Some blogs give every post the layout "page", so a file with a date needs two signs.
  const looksLikePage = isDated
    ? hasPageLayout && hasPageName
    : hasPageLayout || hasPageName || IN_PAGES_FOLDER.test(path.inContent);
  const isPage = stated === 'page' || looksLikePage;
  if (ABOUT_NAME.test(path.name) && (isAtTop || isPage)) return 'about';
  return isPage ? 'page' : undefined;
}
