// The address that Eleventy gave a template: from its path, or from a permalink with simple variables and filters.

import path from 'node:path';
import { fieldKey, fieldsOf, textIn } from '../../front-matter/parse.ts';
import { formOf, optionsOf, resultOf } from '../../script/values.ts';
import type { SourcePost } from '../generator.ts';
import { strftime } from '../shared/urls.ts';

const DATE_PREFIX = /\d{4}-\d{2}-\d{2}-(?=.)/;
/** Groups: a filter's name, and its first argument if that is quoted. */
const FILTER = /^(\w+)(?:\s*[:(]\s*["']([^"']*)["'])?/;
/** Liquid's, and those of the date libraries that blogs add to Nunjucks. */
const DATE_TOKEN = /%-?[Yymd]|yyyy|YYYY|MM|LL|dd|DD/g;
/** Stands in a permalink for what cannot be worked out. */
const UNKNOWN_PART = '{?}';

function formatDate(date: Date, format: string): string {
  return format.replace(DATE_TOKEN, (token) => {
    if (/y/i.test(token)) return strftime(token === '%y' ? token : '%-Y', date);
    return strftime(token.startsWith('%') ? token : `%${/d/i.test(token) ? 'd' : 'm'}`, date);
  });
}

/** The older `slug` filter, which keeps some punctuation. */
function looseSlug(text: string): string {
  const latin = text.normalize('NFD').replaceAll('&', 'and').replaceAll('-', ' ');
  return latin
    .replace(/[^\w\s$*+~.()'"!:@]/g, '')
    .trim()
    .replace(/\s+/g, '-')
    .toLowerCase();
}

type SlugFilters = Record<'slug' | 'slugify', (text: string) => string>;

/**
 * Eleventy's own filters. A blog that replaces them nearly always does so to drop punctuation. Its code is not run,
 * so both forms are kept then: a spare address does no harm.
 */
export async function slugFilters(areReplaced: boolean): Promise<SlugFilters[]> {
  const { default: slugify } = await import('@sindresorhus/slugify');
  const builtIn: SlugFilters = { slug: looseSlug, slugify: (text) => slugify(text, { decamelize: false }) };
  const strictSlug = (text: string): string =>
    looseSlug(text)
      .replace(/[^a-z\d-]/g, '')
      .replace(/-+/g, '-');
  return areReplaced ? [{ slug: strictSlug, slugify: strictSlug }, builtIn] : [builtIn];
}

/** A permalink that a function builds, as the template that would give the same. */
function asTemplate(value: unknown): string {
  const form = formOf(value);
  if (form?.kind === 'text') return form.parts.map(asTemplate).join('');
  if (form?.kind === 'parameter') return `{{ ${form.path.join('.')} }}`;
  if (form?.kind === 'call' && /slugify$/.test(form.name))
    return asTemplate(form.args[0]).replace(/\}\}$/, '| slugify }}');
  return typeof value === 'string' ? value : UNKNOWN_PART;
}

/** Gives nothing where the permalink needs more than can be worked out without running it. */
export function eleventyUrl(post: SourcePost, input: string, slugs: SlugFilters): string | undefined {
  const { dir, name } = path.posix.parse(post.file.slice(input.length));
  const folderName = path.posix.basename(dir);
  const computed = fieldsOf(post.fields.get('eleventycomputed')).get('permalink');
  const own = post.fields.get('permalink');
  const permalink = optionsOf(resultOf(computed ?? own)).find(Boolean);
  if (!permalink) {
    const folder = name === 'index' || name === folderName ? dir : path.posix.join(dir, name);
    return folder && `${folder}/`;
  }

  function variable(key: string): string | undefined {
    if (key === 'page.fileSlug') return (name === 'index' ? folderName : name).replace(DATE_PREFIX, '');
    // Eleventy, meaning to drop `./`, drops any first folder of one letter here.
    if (key === 'page.filePathStem')
      return path.posix.join('/', dir.replace(/^.(\/|$)/, ''), name.replace(DATE_PREFIX, ''));
    if (key === 'page.outputFileExtension') return 'html';
    return textIn(post.fields, fieldKey(key));
  }

  function render(_tag: string, expression: string): string {
    const [key = '', ...filters] = expression.split('|').map((part) => part.trim());
    let text = variable(key);
    for (const filter of filters) {
      const [, filterName = '', argument] = FILTER.exec(filter) ?? [];
      if (/^(page\.)?date$/.test(key) && argument) text = post.date && formatDate(post.date, argument);
      else if (filterName === 'slug' || filterName === 'slugify') text &&= slugs[filterName](text);
      else if (/^(lower|downcase)$/.test(filterName)) text = text?.toLowerCase();
      else if (filterName === 'default') text ??= argument ?? variable(filter.replace(/^default\W+|\W+$/g, ''));
      else if (filterName !== 'safe') return UNKNOWN_PART;
    }
    return text ?? UNKNOWN_PART;
  }

  const url = asTemplate(permalink).replace(/\{\{-?([^{}]*?)-?\}\}/g, render);
  if (url.includes('{')) return undefined;
  return path.posix
    .join('/', url)
    .replace(/\/index\.html$/, '/')
    .slice(1);
}
