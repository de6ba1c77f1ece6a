import { MARKDOWN } from '../../names/source.ts';
import { frontMatterOf } from '../front-matter/parse.ts';
import type { BlogRules, Generator } from '../generators/generator.ts';
import { GENERATORS } from '../generators/index.ts';
import { underGlobs } from '../generators/shared/patterns.ts';
import { type Cause, leftOut } from '../report.ts';
import type { Listing } from './files.ts';
import { isOtherFormat } from './other-formats.ts';

/** A name that starts with `_` (but not `_posts/`), or a folder of code or themes. */
const OWN_FILES = /(^|\/)_(?!posts\/)|^(vendor|themes|archetypes|scaffolds)\//;
const NOT_FOUND_PAGE = /(^|\/)404(\.[\w-]+)?\.\w+$|^404\/index\.\w+$/;
const REPOSITORY_DOCUMENTS = /^(readme|licen[cs]e|changelog|contributing|code_of_conduct|security|agents)\b/i;
/** `_index.md` or `_index.fr.md` */
const SECTION_PAGE = /(^|\/)_index(\.[\w-]+)?\.\w+$/;
const ABOUT_SECTION = /^([a-z]{2}(-[a-z]+)?\/)?about\/_index\./i;
const BUNDLE_INDEX = /\/index\.[^/]+$/;
const IN_DRAFTS_FOLDER = /(^|\/)_?drafts\//i;

const folderOf = (file: string): string => file.slice(0, file.lastIndexOf('/') + 1);

function slugRootOf({ top, paths }: Listing, holdsMarkdown: (root: string) => boolean): string {
  const layouts = GENERATORS.flatMap(({ slugLayout }) => slugLayout ?? []);
  const names = [...top, ...paths.filter((file) => file.startsWith('config/'))];
  return layouts.find(({ sign }) => names.some((name) => sign.test(name)))?.roots.find(holdsMarkdown) ?? '';
}

function isDraftSection(sectionPage: string, listing: Listing): boolean {
  const fields = frontMatterOf(listing.read(sectionPage));
  return GENERATORS.some((generator) => generator.isDraftSection?.(fields, listing));
}

/** A generator's rules applied to one folder: where its posts are, and which files are drafts or not posts. */
export class Conventions {
  /** Where it keeps its posts; `''` for the whole folder. */
  readonly contentRoot: string;
  readonly slugRoot: string;
  /** Longest first. */
  readonly contentRoots: string[];
  readonly #generator: Generator;
  readonly #rules: BlogRules;
  readonly #isExcluded: (file: string) => boolean;
  readonly #draftSections: string[];
  readonly #bundles: Set<string>;
  readonly #showsDrafts: boolean;

  constructor(generator: Generator, listing: Listing, rules: BlogRules, showsDrafts: boolean) {
    const markdown = listing.paths.filter((file) => MARKDOWN.test(file));
    this.#generator = generator;
    this.#rules = rules;
    this.#showsDrafts = showsDrafts;
    const holdsMarkdown = (root: string): boolean => markdown.some((file) => file.startsWith(root));
    const statedRoots = rules.contentRoots?.filter(holdsMarkdown) ?? [];
    this.contentRoot = statedRoots[0] ?? generator.contentRoots?.find(holdsMarkdown) ?? '';
    this.slugRoot = slugRootOf(listing, holdsMarkdown);
    // Posts in other formats are reported, even from a content folder that holds nothing else.
    const others = listing.paths.filter(isOtherFormat);
    const otherRoots = rules.contentRoots?.filter((root) => others.some((file) => file.startsWith(root))) ?? [];
    this.contentRoots = [this.contentRoot, ...statedRoots, ...otherRoots].sort((a, b) => b.length - a.length);
    const exclusions = GENERATORS.flatMap((each) => each.exclusions?.(listing) ?? []);
    // In these lists, `!(…)` is a negation too.
    this.#isExcluded = underGlobs(exclusions.filter((line) => !/^\s*(\.?\/)?!/.test(line)));
    const sectionPages = markdown.filter((file) => SECTION_PAGE.test(file));
    this.#draftSections = sectionPages.filter((file) => isDraftSection(file, listing)).map(folderOf);
    const indexes = generator.hasPageBundles ? markdown.filter((file) => BUNDLE_INDEX.test(file)) : [];
    this.#bundles = new Set(indexes.map(folderOf).filter((folder) => !this.contentRoots.includes(folder)));
  }

  /** A file's path from the content folder that holds it, if one does. */
  pathInContent(file: string): string | undefined {
    const root = this.contentRoots.find((folder) => file.startsWith(folder));
    return root === undefined ? undefined : file.slice(root.length);
  }

  /** Whether a file must stay private, as far as its path tells. */
  isDraft(file: string): boolean {
    return (this.isInDrafts(file) && !this.#showsDrafts) || Boolean(this.#rules.isPrivate?.(file));
  }

  isInDrafts(file: string): boolean {
    return IN_DRAFTS_FOLDER.test(file) || this.#draftSections.some((section) => file.startsWith(section));
  }

  /** A folder of drafts lies where the generator looks for no posts, so its rules about places are not asked. */
  #isDraftToShow(file: string): boolean {
    const isPartOfOther = SECTION_PAGE.test(file) || (this.#bundles.has(folderOf(file)) && !BUNDLE_INDEX.test(file));
    return this.#showsDrafts && !isPartOfOther && !this.#rules.isPrivate?.(file);
  }

  /** Why a file is not a post, as far as its path tells. */
  whyNoPost(file: string): Cause | undefined {
    if (this.isInDrafts(file)) return this.#isDraftToShow(file) ? undefined : leftOut('skipped-draft');
    if (this.#isExcluded(file) || this.#rules.isPrivate?.(file)) return leftOut('skipped-excluded');
    const inContent = this.pathInContent(file);
    if (inContent === undefined) return leftOut('skipped-outside-content', `outside ${this.contentRoot}`);
    const ownCause = this.#rules.whyNoContent?.(file);
    if (ownCause) return ownCause;
    if (this.#rules.isContent?.(file)) return undefined;
    if (SECTION_PAGE.test(file) && !ABOUT_SECTION.test(inContent)) return leftOut('skipped-list-page');
    if (this.#bundles.has(folderOf(file)) && !BUNDLE_INDEX.test(file)) return leftOut('skipped-part-of-post');
    if (ABOUT_SECTION.test(inContent)) return undefined;
    const isOwnFile = OWN_FILES.test(`${inContent === file ? '' : '/'}${inContent}`) || REPOSITORY_DOCUMENTS.test(file);
    if (this.#generator.isProject && (isOwnFile || NOT_FOUND_PAGE.test(inContent)))
      return leftOut('skipped-generator-file');
    return this.#generator.whyNoPost?.(file);
  }
}
