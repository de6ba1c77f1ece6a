import path from 'node:path';
import picomatch from 'picomatch';
import { MARKDOWN } from '../../../names/source.ts';
import { type Fields, fieldsOf } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';
import type { SettingsReader } from '../settings-reader.ts';
import { foreignRegExp, withParents } from '../shared/patterns.ts';
import { isOnAt, itemsAt, type SettingsTree, textAt, textsAt, treeOf } from '../shared/settings-tree.ts';
import { asFolder } from '../shared/urls.ts';
import { settingsFilesOf } from './settings.ts';

export type ContentKind = 'ARTICLE' | 'PAGE';

const isWithin = (inContent: string, place: string): boolean => `${inContent}/`.startsWith(asFolder(place));

/** Which files Pelican takes as articles and pages, and the metadata that their paths give them. */
export class PelicanContent {
  readonly root: string;
  readonly #settings: SettingsTree;
  readonly #matchesIgnored: (name: string) => boolean;
  readonly #namePattern: RegExp | undefined;
  readonly #pathPattern: RegExp | undefined;

  constructor(settings: SettingsTree, listing: Listing, reader: SettingsReader) {
    const holdsFiles = (folder: string): boolean => listing.paths.some((file) => file.startsWith(folder));
    // The folder is often given on the command line instead.
    this.root = [...textsAt(settings, 'PATH').map(asFolder), 'content/'].find(holdsFiles) ?? '';
    this.#settings = settings;
    this.#matchesIgnored = picomatch(textsAt(settings, 'IGNORE_FILES'), { dot: true });
    const [file = ''] = settingsFilesOf(listing);
    const patternOf = (name: string): RegExp | undefined => {
      const source = textAt(settings, name) ?? '';
      const pattern = foreignRegExp(source);
      if (!pattern && /<status>/i.test(source))
        reader.doubt(file, name, `${name} is not understood`, 'write it as a plain regular expression');
      return pattern && new RegExp(`^(?:${pattern.source})`, pattern.flags);
    };
    this.#namePattern = patternOf('FILENAME_METADATA');
    this.#pathPattern = patternOf('PATH_METADATA');
  }

  pathOf(file: string): string {
    return file.slice(this.root.length);
  }

  kindOf(file: string): ContentKind | undefined {
    const isListedIn = (name: string): boolean =>
      itemsAt(this.#settings, name).some((place) => isWithin(this.pathOf(file), String(place)));
    const takes = (kind: ContentKind): boolean => isListedIn(`${kind}_PATHS`) && !isListedIn(`${kind}_EXCLUDES`);
    // Each kind's folders are excluded from the other kind, but for the top.
    const isInPagesFolder = textsAt(this.#settings, 'PAGE_PATHS').some(
      (place) => asFolder(place) && isWithin(this.pathOf(file), place),
    );
    if (takes('ARTICLE') && !isInPagesFolder) return 'ARTICLE';
    return takes('PAGE') ? 'PAGE' : undefined;
  }

  /** A folder that is excluded from articles may still hold their pictures. */
  isPrivate(file: string): boolean {
    if (!file.startsWith(this.root)) return false;
    const names = withParents(this.pathOf(file)).flatMap((part) => [part, path.posix.basename(part)]);
    return names.some((name) => this.#matchesIgnored(name)) || (MARKDOWN.test(file) && !this.kindOf(file));
  }

  metadataOf(file: string): Fields {
    const inContent = this.pathOf(file);
    const { dir, name } = path.posix.parse(inContent);
    const isFolderCategory = isOnAt(this.#settings, 'USE_FOLDER_AS_CATEGORY') && this.kindOf(file) === 'ARTICLE';
    const byPath = Object.entries(treeOf(this.#settings.EXTRA_PATH_METADATA))
      .filter(([place]) => isWithin(inContent, place))
      .sort(([a], [b]) => a.length - b.length);
    const defaults = this.#settings.DEFAULT_METADATA;
    const weakestFirst = [
      // Older versions take a list of pairs.
      Array.isArray(defaults) ? Object.fromEntries(defaults.filter(Array.isArray)) : defaults,
      ...byPath.map(([, metadata]) => metadata),
      isFolderCategory ? { category: path.posix.basename(dir) } : {},
      { ...this.#pathPattern?.exec(inContent)?.groups },
      { ...this.#namePattern?.exec(name)?.groups },
    ];
    return new Map(weakestFirst.flatMap((metadata) => [...fieldsOf(metadata)].filter(([, value]) => value)));
  }
}
