// Astro's content collections: which files each holds, and the route that shows it.
import picomatch from 'picomatch';
import { formOf, isData, settingText, textsOf, valueAt } from '../../script/values.ts';
import type { Listing } from '../../source/files.ts';
import { joinFolder, type ProjectScripts } from '../shared/project-scripts.ts';

export interface Collection {
  name: string;
  folder: string;
  holds(file: string): boolean;
  /** Whether the settings name its files by a pattern. Without one, Astro passes over names that start with `_`. */
  hasLoader: boolean;
  /** The path of its entries' page under `pages/`, such as `blog/[...slug]`. */
  route: string | undefined;
}

const CONFIG_FILE = /^content[./]config\.[cm]?[jt]s$/;
/** A route that ends in a parameter, and is not one for lists. */
const ENTRY_ROUTE = /\[(\.\.\.)?(?!page\]|tags?\]|categor)\w+\](\.html)?$/;
const LIST_FOLDER = /(^|\/)\[?(tags?|categor(y|ies)|archives?|og|page)\]?\//;
const POST_COLLECTION = /^(blogs?|posts?|articles?|writing)$/;

function routeOf(name: string, listing: Listing, pages: string): string | undefined {
  const routes = listing.paths
    .filter((file) => file.startsWith(pages) && file.endsWith('.astro'))
    .map((file) => ({ file, route: file.slice(pages.length).replace(/(\/index)?\.astro$/, '') }))
    .filter(({ route }) => ENTRY_ROUTE.test(route) && !LIST_FOLDER.test(route))
    .map(({ file, route }) => ({
      route,
      reads: [...listing.read(file).matchAll(/getCollection\(\s*["'`]([\w-]+)/g)].map(([, collection]) => collection),
    }));
  const isNamesake = ({ route }: { route: string }): boolean =>
    route.split('/').some((part) => part === name || part === `${name}s`);
  const readers = routes.filter(({ reads }) => reads.includes(name));
  // Many themes fetch their posts through a helper, and name no collection in the route.
  const silent = routes.filter(({ reads }) => reads.length === 0);
  const guess = POST_COLLECTION.test(name)
    ? (silent.find(({ route }) => POST_COLLECTION.test(route.split('/')[0] ?? '')) ?? silent[0])
    : undefined;
  return (readers.find(isNamesake) ?? readers[0] ?? silent.find(isNamesake) ?? guess)?.route;
}

/** A collection with a `glob()` loader has the folder and patterns that it names. */
function globLoaderOf(definition: unknown): Pick<Collection, 'folder' | 'holds'> | undefined {
  const call = formOf(definition);
  const loader = formOf(valueAt(call?.kind === 'call' ? call.args[0] : definition, 'loader'));
  const options = loader?.kind === 'call' && loader.name === 'glob' ? loader.args[0] : undefined;
  const base = settingText(valueAt(options, 'base') ?? '.');
  if (!options || !base) return undefined;
  const folder = joinFolder(base);
  const patterns = textsOf(valueAt(options, 'pattern'));
  const wanted = patterns.filter((pattern) => !pattern.startsWith('!'));
  const ignore = patterns.filter((pattern) => pattern.startsWith('!')).map((pattern) => pattern.slice(1));
  const matches = picomatch(wanted.length > 0 ? wanted : '**', { ignore, posix: true });
  return { folder, holds: (file) => file.startsWith(folder) && matches(file.slice(folder.length)) };
}

/** Those that the settings load, and then every other folder in `content/`, as before Astro 5. */
export function collectionsOf(listing: Listing, scripts: ProjectScripts, source: string): Collection[] {
  const inSource = listing.paths.filter((file) => file.startsWith(source)).map((file) => file.slice(source.length));
  const configFile = inSource.find((file) => CONFIG_FILE.test(file));
  const defined = configFile && scripts.script(source + configFile)?.exports.collections;
  const loaded = Object.entries(isData(defined) ? defined : {}).flatMap(([name, definition]) => {
    const loader = globLoaderOf(definition);
    return loader ? [{ name, hasLoader: true, ...loader }] : [];
  });
  const byFolder = [...new Set(inSource.flatMap((file) => /^content\/([^/]+)\//.exec(file)?.[1] ?? []))]
    .map((name) => ({ name, folder: `${source}content/${name}/` }))
    .filter(({ folder }) => !loaded.some((other) => folder.startsWith(other.folder) || other.folder.startsWith(folder)))
    .map(({ name, folder }) => ({ name, folder, hasLoader: false, holds: (file: string) => file.startsWith(folder) }));
  return [...loaded, ...byFolder].map((collection) => ({
    ...collection,
    route: routeOf(collection.name, listing, `${source}pages/`),
  }));
}
