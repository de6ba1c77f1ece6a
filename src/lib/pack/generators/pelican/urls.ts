import path from 'node:path';
import { fieldKey, listIn, textIn } from '../../front-matter/parse.ts';
import type { SourcePost } from '../generator.ts';
import { foreignRegExp } from '../shared/patterns.ts';
import { isOnAt, itemsAt, type SettingsTree, textAt } from '../shared/settings-tree.ts';
import { strftime, tidyUrls } from '../shared/urls.ts';
import type { PelicanContent } from './content.ts';

/** Groups: the name and its format, as in `{date:%Y}`. */
const FIELD = /\{([\w.]+)(?::([^}]*))?\}/g;
const DATE_ATTRIBUTES = new Map(Object.entries({ 'date.year': '%Y', 'date.month': '%-m', 'date.day': '%-d' }));
const FEEDS = ['FEED_ALL_ATOM', 'FEED_ALL_RSS', 'FEED_ATOM', 'FEED_RSS'].flatMap((name) => [name, `${name}_URL`]);

/** A pattern from the settings. `False` and `None` turn one off. */
function patternIn(settings: SettingsTree, name: string): string | undefined {
  const pattern = settings[name];
  return typeof pattern === 'string' && !pattern.includes('://') ? pattern : undefined;
}

/** In Python, `\w` takes in the letters of every script. */
function substitutionPattern(source: string): RegExp | undefined {
  const widened = source.replace(/\[(?:\\.|[^\]\\])*\]/g, (set) => set.replaceAll('\\w', String.raw`\p{L}\p{N}_`));
  return foreignRegExp(widened, 'gi') ?? foreignRegExp(source, 'gi');
}

/** The addresses that Pelican gave to articles, pages, tags and feeds. */
export class PelicanUrls {
  readonly #settings: SettingsTree;
  readonly #content: PelicanContent;
  readonly #toAscii: (text: string) => string;

  constructor(settings: SettingsTree, content: PelicanContent, toAscii: (text: string) => string) {
    this.#settings = settings;
    this.#content = content;
    this.#toAscii = isOnAt(settings, 'SLUGIFY_USE_UNICODE') ? (text) => text : toAscii;
  }

  #slugify(text: string, kind = 'SLUG'): string {
    const settings = this.#settings;
    const substitutions = settings[`${kind}_REGEX_SUBSTITUTIONS`] ?? settings.SLUG_REGEX_SUBSTITUTIONS;
    let slug = this.#toAscii(
      text
        .replace(/<[^<>]*>/g, '')
        .replaceAll('&amp;', '&')
        .normalize('NFKC'),
    );
    for (const [source, replacement] of itemsAt(substitutions).filter(Array.isArray)) {
      const pattern = substitutionPattern(String(source));
      if (pattern) slug = slug.replace(pattern, String(replacement).replace(/\\(\d)/g, '$$$1'));
    }
    return (isOnAt(settings, 'SLUGIFY_PRESERVE_CASE') ? slug : slug.toLowerCase()).trim();
  }

  #valueOf(name: string, format: string | undefined, { file, fields, title, date }: SourcePost): string | undefined {
    const setting = (key: string): string | undefined => textAt(this.#settings, key);
    const dateFormat = name === 'date' ? (format ?? '%F %H:%M:%S') : DATE_ATTRIBUTES.get(name);
    const width = name === 'date' ? 0 : Number(/^0(\d)/.exec(format ?? '')?.[1] ?? 0);
    if (dateFormat) return date && strftime(dateFormat, date).padStart(width, '0');
    const stated = textIn(fields, fieldKey(name));
    switch (name) {
      case 'slug': {
        const isFromName = setting('SLUGIFY_SOURCE') === 'basename';
        return stated ?? this.#slugify(isFromName ? path.posix.parse(file).name : (textIn(fields, 'title') ?? title));
      }
      case 'category':
        return this.#slugify(stated ?? setting('DEFAULT_CATEGORY') ?? '', 'CATEGORY');
      case 'author':
        return this.#slugify(
          stated ?? textIn(fields, 'authors')?.split(/[,;]/)[0] ?? setting('AUTHOR') ?? '',
          'AUTHOR',
        );
      case 'lang':
        return (stated ?? this.#defaultLanguage).toLowerCase();
      case 'path':
        return stated ?? this.#content.pathOf(file);
      default:
        return stated;
    }
  }

  get #defaultLanguage(): string {
    return (textAt(this.#settings, 'DEFAULT_LANG') ?? 'en').toLowerCase();
  }

  /** The address that links used, the file that was served, and any aliases. */
  of(post: SourcePost): string[] {
    const { file, fields } = post;
    const isTranslation = this.#valueOf('lang', undefined, post) !== this.#defaultLanguage;
    const kind = `${this.#content.kindOf(file)}${isTranslation ? '_LANG' : ''}`;
    const fill = (pattern: string | undefined): string | undefined => {
      const filled = pattern?.replace(FIELD, (all, name, format) => this.#valueOf(name, format, post) ?? all);
      return filled?.includes('{') ? undefined : filled;
    };
    const savedAs = textIn(fields, 'saveas') ?? fill(patternIn(this.#settings, `${kind}_SAVE_AS`));
    const linkedAs = textIn(fields, 'url') ?? fill(patternIn(this.#settings, `${kind}_URL`));
    // An address that did not lead to the file never worked.
    const stemOf = (url = ''): string => url.replace(/^\/|(\/index\.html|\.html|\/)$/g, '');
    return tidyUrls([stemOf(linkedAs) === stemOf(savedAs) ? linkedAs : undefined, savedAs, ...listIn(fields, 'alias')]);
  }

  feeds(): string[] {
    return tidyUrls(FEEDS.map((name) => patternIn(this.#settings, name)));
  }

  tagAt(url: string): string | undefined {
    const patterns = ['TAG_SAVE_AS', 'CATEGORY_SAVE_AS', 'TAG_URL', 'CATEGORY_URL'].map((name) =>
      patternIn(this.#settings, name),
    );
    const [address = ''] = tidyUrls([url]);
    const tags = tidyUrls(patterns).map((pattern) => {
      const [before = '', after] = pattern.split(/\{(?:slug|name)\}/);
      const isMatch = after !== undefined && address.startsWith(before) && address.endsWith(after);
      return isMatch ? address.slice(before.length, address.length - after.length) : '';
    });
    return tags.find((tag) => tag && !tag.includes('/'));
  }
}
