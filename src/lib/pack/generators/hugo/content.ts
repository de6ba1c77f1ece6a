import path from 'node:path';
import picomatch from 'picomatch';
import { MARKDOWN } from '../../../names/source.ts';
import { groupBy } from '../../../support/collections.ts';
import type { Listing } from '../../source/files.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { foreignRegExp, withParents } from '../shared/patterns.ts';
import { itemsAt, textAt, textsAt } from '../shared/settings-tree.ts';
import { asFolder } from '../shared/urls.ts';
import { type HugoSettings, settingsFilesOf } from './settings.ts';

/** A folder of the project, and where Hugo shows it. */
interface Mount {
  source: string;
  /** From the top of its component, such as `content`. */
  target: string;
  language: string | undefined;
  excludes(pathInSource: string): boolean;
}

/** A Markdown file's place in Hugo's tree of content. */
export interface HugoPage {
  file: string;
  language: string;
  /** The folders above it. A page bundle's own folder is its name. */
  folders: string[];
  /** With no language or extension. A section's own page is `_index`. */
  name: string;
  isBundle: boolean;
}

function globMatcher(globs: string[]): (file: string) => boolean {
  const matches = picomatch(
    globs.map((glob) => glob.replace(/^\//, '') || '**'),
    { nocase: true, dot: true, bash: true },
  );
  return (file) => withParents(file).some((part) => matches(part) || matches(path.posix.basename(part)));
}

function declaredMounts(settings: HugoSettings, component: string): Mount[] {
  return itemsAt(settings.root, 'module', 'mounts').flatMap((mount) => {
    const target = asFolder(textAt(mount, 'target') ?? '');
    if (!target.startsWith(`${component}/`)) return [];
    const files = textsAt(mount, 'files');
    const negated = files.filter((glob) => glob.startsWith('! ')).map((glob) => glob.slice(2));
    const included = [...textsAt(mount, 'includeFiles'), ...files.filter((glob) => !glob.startsWith('! '))];
    const isExcluded = globMatcher([...textsAt(mount, 'excludeFiles'), ...negated]);
    const isIncluded = globMatcher(included.length > 0 ? included : ['**']);
    return {
      source: asFolder(textAt(mount, 'source') ?? ''),
      target: target.slice(component.length + 1),
      language: (textAt(mount, 'lang') ?? textsAt(mount, 'sites', 'matrix', 'languages')[0])?.toLowerCase(),
      excludes: (file: string) => isExcluded(file) || !isIncluded(file),
    };
  });
}

/** The mounts of one component or, where it has none, the folders that `setting` names in each language. */
function mountsOf(settings: HugoSettings, component: string, setting: string): Mount[] {
  const declared = declaredMounts(settings, component);
  if (declared.length > 0) return declared;
  return settings.languages.flatMap((language) => {
    const folders = textsAt(settings.of(language), setting);
    const sources = (folders.length > 0 ? folders : [component]).map(asFolder);
    return sources.map((source) => ({ source, target: '', language, excludes: () => false }));
  });
}

const sourcesOf = (mounts: Mount[]): string[] => [...new Set(mounts.map(({ source }) => source))];

function ignoredPatterns(settings: HugoSettings, listing: Listing, reader: SettingsReader): RegExp[] {
  return textsAt(settings.root, 'ignoreFiles').flatMap((pattern) => {
    // Hugo matches absolute paths, and the folder may have moved since the pattern was written.
    const regExp = foreignRegExp(pattern.replace(/^\^?\/.+(?=\/content\/)/, ''));
    const cause = `the ignoreFiles pattern "${pattern}" is not understood`;
    if (!regExp)
      reader.doubt(settingsFilesOf(listing)[0] ?? '', 'ignoreFiles', cause, 'write it as a plain regular expression');
    return regExp ?? [];
  });
}

/** Which files Hugo takes as content, and where each one lies in the site. */
export class HugoContent {
  readonly contentRoots: string[];
  readonly staticRoots: string[];
  /** By file. */
  readonly pages: Map<string, HugoPage>;
  readonly #settings: HugoSettings;
  readonly #mounts: Mount[];
  readonly #ignored: RegExp[];
  readonly #sectionPages: Map<string, HugoPage[]>;

  constructor(settings: HugoSettings, listing: Listing, reader: SettingsReader) {
    const content = mountsOf(settings, 'content', 'contentDir');
    const others = [...mountsOf(settings, 'static', 'staticDir'), ...mountsOf(settings, 'assets', 'assetDir')];
    this.#settings = settings;
    this.contentRoots = sourcesOf(content);
    this.staticRoots = sourcesOf(others);
    this.#mounts = [...content, ...others].sort((a, b) => b.source.length - a.source.length);
    this.#ignored = ignoredPatterns(settings, listing, reader);
    const deepestFirst = this.#mounts.filter((mount) => content.includes(mount));
    const pages = listing.paths
      .filter((file) => MARKDOWN.test(file))
      .flatMap((file) => this.#place(file, deepestFirst));
    this.pages = new Map(pages.map((page) => [page.file, page]));
    const sectionPages = pages.filter(({ name }) => name === '_index');
    this.#sectionPages = groupBy(sectionPages.map((page) => [page.folders.join('/'), page]));
  }

  #place(file: string, mounts: Mount[]): HugoPage[] {
    const mount = mounts.find(({ source }) => `${file}/`.startsWith(source));
    if (!mount) return [];
    const { dir, name: stem } = path.posix.parse(mount.target + file.slice(mount.source.length));
    const named = this.#settings.languages.find((key) => stem.toLowerCase().endsWith(`.${key}`));
    const language = named ?? mount.language ?? this.#settings.defaultLanguage;
    const name = named ? stem.slice(0, -named.length - 1) : stem;
    const folders = dir.split('/').filter(Boolean);
    if (name !== 'index') return [{ file, language, folders, name, isBundle: false }];
    return [{ file, language, folders: folders.slice(0, -1), name: folders.at(-1) ?? '', isBundle: true }];
  }

  isIgnored(file: string): boolean {
    const isMatch = (pattern: RegExp): boolean =>
      withParents(file).some((part) => pattern.test(part) || pattern.test(`/${part}`));
    if (this.#ignored.some(isMatch)) return true;
    const mounts = this.#mounts.filter(({ source }) => file.startsWith(source));
    return mounts.length > 0 && mounts.every(({ source, excludes }) => excludes(file.slice(source.length)));
  }

  /** The `_index` pages of the sections above a page, from the home page down, in its language where there is one. */
  sectionsAbove({ folders, language }: HugoPage): HugoPage[] {
    return ['', ...withParents(folders.join('/')).filter(Boolean)].flatMap((folder) => {
      const translations = this.#sectionPages.get(folder) ?? [];
      return translations.find((page) => page.language === language) ?? translations[0] ?? [];
    });
  }
}
