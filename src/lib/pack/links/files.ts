import path from 'node:path';
import type { PostFile } from '../post/facts.ts';
import type { Finding } from '../report.ts';
import type { Folder } from '../source/folder.ts';

/** Stands before a name that is looked for anywhere, as those in wikilinks and `ref` shortcodes are. */
export const BY_NAME = '@/';
/** Where site generators keep the files that they serve from `/`. */
const STATIC_ROOTS = ['', 'static/', 'public/', 'assets/', 'src/'];
const ENDINGS = ['.md', '.markdown', '.mdx', '/index.md', '.html'];

const { join, dirname, parse } = path.posix;

/** The folder of a post's own files: its page bundle, or the folder named like it, as Hexo's asset folders are. */
export function ownFolder(file: string): string {
  const { dir, name } = parse(file);
  return /^index(\.|$)/.test(name) ? dir : join(dir, name);
}

/** A post's own folder and those above it, each with a closing slash. */
function foldersOf(file: string): string[] {
  const above = [...file.matchAll(/\//g)].map(({ index }) => file.slice(0, index + 1));
  return [...above, `${ownFolder(file)}/`];
}

/** `name` itself, and the files that would have had a page of that name. */
function spellings(name: string, lang: string | undefined): string[] {
  const stem = name.replace(/\/$|\.html?$/, '');
  const translations = lang ? [`.${lang}.md`, `/index.${lang}.md`] : [];
  return [name, ...[...translations, ...ENDINGS].map((ending) => stem + ending)];
}

/** Finds the file that a link names. It looks only among the folder's own files. */
export class LinkedFiles {
  readonly #folder: Folder;
  readonly #postsByFile: Map<string, PostFile>;
  /** The folders that were served from `/`. */
  readonly #roots: string[];
  /** The own folders of posts that were withheld. */
  readonly #withheldFolders: string[];

  constructor(folder: Folder, postsByFile: Map<string, PostFile>, skipped: Finding[]) {
    const { rules, conventions } = folder;
    this.#folder = folder;
    this.#postsByFile = postsByFile;
    const roots = [
      ...(rules.staticRoots ?? []),
      ...STATIC_ROOTS,
      conventions.contentRoot,
      ...(rules.contentRoots ?? []),
    ];
    this.#roots = [...new Set(roots)];
    const withheld = skipped.filter(({ code }) => code === 'skipped-draft' || code === 'skipped-private');
    const published = new Set(withheld.length > 0 ? [...postsByFile.keys()].flatMap(foldersOf) : []);
    this.#withheldFolders = withheld.map(({ file }) => `${ownFolder(file)}/`).filter((own) => !published.has(own));
  }

  isPrivate(file: string): boolean {
    return this.#folder.conventions.isDraft(file) || this.#withheldFolders.some((own) => file.startsWith(own));
  }

  /** The first of `candidates` that exists. A link that works on Windows or macOS may differ in letter case. */
  first(candidates: string[]): string | undefined {
    const folder = this.#folder;
    return candidates.find((file) => folder.has(file)) ?? candidates.flatMap((file) => folder.inAnyCase(file))[0];
  }

  /** Whether `link` could name a file from some folder. Most guesses end here, before any path is worked out. */
  #mayExist(link: string): boolean {
    const name = link.slice(link.lastIndexOf('/') + 1);
    return /^\.{0,2}$/.test(name) || this.#folder.mayHaveName(name);
  }

  /** Where the file that was served at `address` may be kept. */
  servedAt(address: string): string[] {
    return this.#mayExist(address) ? this.#roots.map((root) => join(root || '.', address)) : [];
  }

  /** The file that `wanted` names to the letter: by a path alias, or from the post's folder. */
  named(from: PostFile, wanted: string): string | undefined {
    const aliases = Object.entries(this.#folder.rules.pathAliases ?? {}).sort(([a], [b]) => b.length - a.length);
    const aliased = aliases
      .filter(([prefix]) => wanted.startsWith(prefix))
      .map(([prefix, folder]) => join(folder, wanted.slice(prefix.length)));
    const beside = wanted.startsWith('/') || !this.#mayExist(wanted) ? [] : [join(dirname(from.file), wanted)];
    return [...aliased, ...beside].find((file) => this.#folder.has(file));
  }

  /** The file that `wanted` most likely means. */
  guess(from: PostFile, wanted: string): string | undefined {
    const isByName = wanted.startsWith(BY_NAME);
    const name = wanted.slice(isByName ? BY_NAME.length : 0).replace(/^~\//, '/');
    const forms = spellings(name, from.lang).filter((form) => this.#mayExist(form));
    if (forms.length === 0) return undefined;
    const nearby = name.startsWith('/') ? forms.flatMap((form) => this.servedAt(form)) : this.#near(from, name, forms);
    const mayBeAnywhere = isByName || this.#folder.generator.linksByName;
    return this.first(nearby) ?? (mayBeAnywhere ? this.#anywhere(forms, from.lang) : undefined);
  }

  #near({ file }: PostFile, name: string, forms: string[]): string[] {
    const { conventions, generator } = this.#folder;
    const beside = forms.map((form) => join(dirname(file), form));
    if (!generator.isProject) return beside;
    // Some generators take a link from the page's address, which is a folder named like the file.
    const address = join('/', ownFolder(conventions.pathInContent(file) ?? file), name);
    const fromContentRoot = forms.map((form) => join(conventions.contentRoot, form));
    return [...beside, ...this.servedAt(address), ...fromContentRoot, ...this.servedAt(name)];
  }

  #anywhere(forms: string[], lang: string | undefined): string | undefined {
    const found = forms.flatMap((form) => this.#folder.endingWith(form)).filter((file) => !this.isPrivate(file));
    return found.find((file) => lang && this.#postsByFile.get(file)?.lang === lang) ?? found[0];
  }
}
