import picomatch from 'picomatch';
import { isObject } from '../../../archive/schemas.ts';
import { type Fields, fieldsOf, listIn, textIn } from '../../front-matter/parse.ts';
import { valuesIn } from '../shared/jekyll-like.ts';
import { asFolder } from '../shared/urls.ts';

/** What a file's path makes it to Jekyll. */
export interface JekyllPlace {
  /** `posts` for a post, and nothing for a page. */
  collection: string | undefined;
  /** From the collection's folder, or for a page from the source folder. */
  path: string;
  /** The folders above `_posts`. */
  categories: string[];
}

/** Groups: the folders above `_posts`, and the path below it. */
const IN_POSTS = /^((?:[^/]+\/)*?)_posts\/(.+)$/;

/** As in Ruby's `fnmatch`, a star passes over slashes. */
function globTest(pattern: string): (file: string) => boolean {
  return picomatch([pattern, `${pattern}/**`], { bash: true, dot: true, nonegate: true });
}

const withoutOuterSlashes = (written = ''): string => asFolder(written).slice(0, -1);

/** Where one Jekyll site keeps its posts, collections and pages, and what its settings say of each path. */
export class JekyllLayout {
  /** The folder that is built. */
  readonly source: string;
  readonly #config: Fields;
  readonly #collectionsFolder: string;
  readonly #collections: string[];
  readonly #exclusions: ((file: string) => boolean)[];

  /** `top` is the folder that holds the settings. */
  constructor(config: Fields, top: string) {
    const collections = config.get('collections');
    this.source = top + asFolder(textIn(config, 'source'));
    this.#config = config;
    this.#collectionsFolder = asFolder(textIn(config, 'collectionsdir'));
    this.#collections = isObject(collections) ? Object.keys(collections) : valuesIn(config, 'collections');
    const excluded = [...listIn(config, 'exclude'), textIn(config, 'destination') ?? '_site'];
    this.#exclusions = excluded.map(withoutOuterSlashes).filter(Boolean).map(globTest);
  }

  #inSource(file: string): string {
    return file.startsWith(this.source) ? file.slice(this.source.length) : file;
  }

  #inCollections(file: string): string {
    const inSource = this.#inSource(file);
    return inSource.startsWith(this.#collectionsFolder) ? inSource.slice(this.#collectionsFolder.length) : inSource;
  }

  placeOf(file: string): JekyllPlace {
    const relative = this.#inCollections(file);
    const [, above = '', below] = IN_POSTS.exec(relative) ?? [];
    if (below) return { collection: 'posts', path: below, categories: above.split('/').filter(Boolean) };
    const collection = this.#collections.find((name) => relative.startsWith(`_${name}/`));
    const path = collection ? relative.slice(`_${collection}/`.length) : this.#inSource(file);
    return { collection, path, categories: [] };
  }

  isExcluded(file: string): boolean {
    return this.#exclusions.some((matches) => matches(this.#inSource(file)));
  }

  /** Whether `include` names a folder, such as `_pages`, that the file is in. */
  isIncluded(file: string): boolean {
    const included = valuesIn(this.#config, 'include').map(asFolder);
    return included.some((folder) => folder.startsWith('_') && this.#inSource(file).startsWith(folder));
  }

  /** The front matter that `defaults` gives a file. A longer path wins, then a stated type, then a later entry. */
  defaultsFor(file: string): Fields {
    const ownType = this.placeOf(file).collection ?? 'pages';
    const entries = [this.#config.get('defaults')].flat().map((entry) => {
      const scope = fieldsOf(fieldsOf(entry).get('scope'));
      const values = fieldsOf(fieldsOf(entry).get('values'));
      return { path: withoutOuterSlashes(textIn(scope, 'path')), type: textIn(scope, 'type'), values };
    });
    const applying = entries
      .filter(({ type }) => !type || type === ownType || `${type}s` === ownType)
      .filter(
        ({ path }) => !path || [this.#inSource(file), this.#inCollections(file)].some((own) => globTest(path)(own)),
      )
      .sort((a, b) => a.path.length - b.path.length || Number(Boolean(a.type)) - Number(Boolean(b.type)));
    return new Map(applying.flatMap(({ values }) => [...values]));
  }
}
