import picomatch from 'picomatch';
import { MARKDOWN } from '../names/source.ts';
import { fieldsOrNone, splitFrontMatter } from './front-matter.ts';
import type { Generator, Listing } from './generators/generator.ts';
import { GENERATORS } from './generators/index.ts';

/** A name that starts with `_` (but not `_posts/`), a folder of code or themes, or the 404 page. */
const OWN_FILES = /(^|\/)_(?!posts\/)|^(vendor|themes|archetypes|scaffolds)\/|(^|\/)404\.\w+$/;
const REPOSITORY_DOCUMENTS = /^(readme|licen[cs]e|changelog|contributing|code_of_conduct|security|agents)\b/i;
/** `_index.md` or `_index.fr.md` */
const SECTION_PAGE = /(^|\/)_index(\.[\w-]+)?\.\w+$/;
const BUNDLE_INDEX = /\/index\.[^/]+$/;
const IN_DRAFTS_FOLDER = /(^|\/)_?drafts\//i;

const folderOf = (file: string): string => file.slice(0, file.lastIndexOf('/') + 1);

function excludedGlobs(listing: Listing): string[] {
  const lines = GENERATORS.flatMap((generator) => generator.exclusions?.(listing) ?? []);
  const patterns = lines.map((line) => line.trim().replace(/^\.?\/|\/$/g, ''));
  // Blank lines, comments and negations exclude nothing.
  return patterns.filter((pattern) => /^[^#!]/.test(pattern)).flatMap((pattern) => [pattern, `${pattern}/**`]);
}

function isDraftSection(sectionPage: string, listing: Listing): boolean {
  const fields = fieldsOrNone(() => splitFrontMatter(listing.read(sectionPage)).fields);
  return GENERATORS.some((generator) => generator.isDraftSection?.(fields, listing));
}

/** A generator's rules applied to one folder: where its posts are, and which files are drafts or not posts. */
export class Conventions {
  /** Where it keeps its posts; `''` for the whole folder. */
  readonly contentRoot: string;
  readonly #generator: Generator;
  readonly #isExcluded: (file: string) => boolean;
  readonly #draftSections: string[];
  readonly #bundles: Set<string>;

  constructor(generator: Generator, listing: Listing) {
    const markdown = listing.paths.filter((file) => MARKDOWN.test(file));
    this.#generator = generator;
    this.contentRoot = generator.contentRoots?.find((root) => markdown.some((file) => file.startsWith(root))) ?? '';
    this.#isExcluded = picomatch(excludedGlobs(listing));
    const sectionPages = markdown.filter((file) => SECTION_PAGE.test(file));
    this.#draftSections = sectionPages.filter((file) => isDraftSection(file, listing)).map(folderOf);
    const indexes = generator.hasPageBundles ? markdown.filter((file) => BUNDLE_INDEX.test(file)) : [];
    this.#bundles = new Set(indexes.map(folderOf).filter((folder) => folder !== this.contentRoot));
  }

  isDraft(file: string): boolean {
    return IN_DRAFTS_FOLDER.test(file) || this.#draftSections.some((section) => file.startsWith(section));
  }

  /** Why a file is not a post, as far as its path tells. */
  whyNoPost(file: string): string | undefined {
    if (this.isDraft(file)) return 'a draft';
    if (this.#isExcluded(file)) return "excluded by the site generator's settings";
    if (!file.startsWith(this.contentRoot)) return `outside ${this.contentRoot}`;
    if (SECTION_PAGE.test(file)) return "a section's own page";
    if (this.#bundles.has(folderOf(file)) && !BUNDLE_INDEX.test(file)) return 'part of a page bundle';
    if (this.#generator.isProject && (OWN_FILES.test(file) || REPOSITORY_DOCUMENTS.test(file)))
      return "one of the site generator's own files";
    return this.#generator.whyNoPost?.(file);
  }
}
