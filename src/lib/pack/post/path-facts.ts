// What a file's path says of its post.
import path from 'node:path';
import type { Folder } from '../source/folder.ts';

/** Leaves out the codes that are better known as file endings, as in `main.rs.md`. */
const CODES =
  `en zh ja ko fr de es pt it nl ru uk ar he th tr vi id hi pl cs sk sv da fi no nb nn el hu ro bg ca eu gl hr sr sl
  lt lv et fa bn ta te ur ms eo`.split(/\s+/);
const LANGUAGE = new RegExp(`^(${CODES.join('|')})(-[a-z]{2,4})?$`, 'i');
/** `2021-03-04`, with or without a time, or `20210304`, at the start of a name. */
const DATED_NAME =
  /^(\d{4}[-_.]\d\d?[-_.]\d\d?(?:T\d\d:\d\d:\d\d(?:Z|[+-]\d\d:\d\d)?)?|\d{4}(?:0\d|1[0-2])[0-3]\d)(?:[-_ ]+|$)/;

export interface PathFacts {
  /** The file's or the page bundle's name, without its date. */
  name: string;
  /** What the slug is made of, where the front matter gives none. */
  words: string;
  /** Its path from the content folder. */
  inContent: string;
  date: string | undefined;
  lang: string | undefined;
}

const sectionOf = (file: string, root: string): string => /^[^/]*(?=\/)/.exec(file.slice(root.length))?.[0] ?? '';

/** One such folder alone, like `it/`, may be a topic. */
function hasLanguageFolders(paths: readonly string[], root: string): boolean {
  const sections = new Set(paths.filter((file) => file.startsWith(root)).map((file) => sectionOf(file, root)));
  return [...sections].filter((name) => LANGUAGE.test(name)).length > 1;
}

/** Whether folders name languages. This is all that one path's facts take from the other paths. */
export function languageLayoutOf({ paths, conventions }: Folder): { forSlugs: boolean; inContent: boolean } {
  const { slugRoot, contentRoot } = conventions;
  const forSlugs = hasLanguageFolders(paths, slugRoot);
  return { forSlugs, inContent: contentRoot === slugRoot ? forSlugs : hasLanguageFolders(paths, contentRoot) };
}

function languageFolder(file: string, root: string): string | undefined {
  const section = sectionOf(file, root);
  return LANGUAGE.test(section) ? section : undefined;
}

/** Gives a function that reads a path. `post.fr.md` and `content/fr/post.md` are translations of `post.md`. */
export function pathReader(folder: Folder): (file: string) => PathFacts {
  const { conventions } = folder;
  const layout = languageLayoutOf(folder);
  return (file) => {
    const base = path.posix.parse(file).name;
    const { name: stem, ext } = path.posix.parse(base);
    const inName = LANGUAGE.test(ext.slice(1)) || /^index\.[a-z]{2}$/.test(base) ? ext.slice(1) : undefined;
    const inFolder = layout.forSlugs ? languageFolder(file, conventions.slugRoot) : undefined;
    const own = inName ? stem : base;
    const whole = /^_?index$/i.test(own) && file.includes('/') ? path.posix.basename(path.dirname(file)) : own;
    const [prefix = '', date] = DATED_NAME.exec(whole) ?? [];
    const name = whole.slice(prefix.length);
    const languageSuffix = inName ?? (inFolder === 'en' ? '' : inFolder);
    return {
      name,
      words: [name || whole, languageSuffix].filter(Boolean).join('-'),
      inContent: conventions.pathInContent(file) ?? file,
      date: date?.replace(/[_.]/g, '-'),
      lang: inName ?? inFolder ?? (layout.inContent ? languageFolder(file, conventions.contentRoot) : undefined),
    };
  };
}
