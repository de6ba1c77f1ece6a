// What a site generator's own files say about which of a folder's files are posts.
import picomatch from 'picomatch';
import { MalformedError } from '../support/errors.ts';
import { type Fields, fieldsOf, isYes, listIn, parseFields, splitFrontMatter } from './front-matter.ts';

export type GeneratorKind = 'obsidian' | 'jekyll' | 'eleventy' | 'astro' | 'hugo' | 'none';

/** The part of a folder that this needs. `read` also gives dot files at the top. */
export interface Listing {
  top: string[];
  paths: string[];
  read(file: string): string;
}

/** Hugo's rules serve for Zola too, and Jekyll's for Hexo. */
const SIGNS: [GeneratorKind, RegExp][] = [
  ['astro', /^astro\.config\.\w+$/],
  ['eleventy', /^\.eleventy\.c?js$|^eleventy\.config\.\w+$/],
  ['jekyll', /^_posts$|^_config\.(ya?ml|toml)$/],
  ['hugo', /^(config\/_default\/)?(hugo|config|zola)\.(toml|ya?ml|json)$/],
  ['obsidian', /^\.obsidian$/],
];
const CONTENT_ROOTS: Partial<Record<GeneratorKind, string[]>> = {
  astro: ['content/', 'src/'],
  eleventy: ['content/'],
  hugo: ['content/'],
};
const OWN_FILES = /(^|\/)_(?!posts\/)|^(vendor|themes|archetypes|scaffolds)\/|(^|\/)404\.\w+$/;
const PROJECT_PAPERS = /^(readme|licen[cs]e|changelog|contributing|code_of_conduct|security|agents)\b/i;
const SECTION_PAGE = /(^|\/)_index(\.[\w-]+)?\.\w+$/;

const folderOf = (file: string): string => file.slice(0, file.lastIndexOf('/') + 1);

/** A generator's file that we cannot read says nothing, as a post's own front matter still can. */
function leniently(read: () => Fields): Fields {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedError) return new Map();
    throw error;
  }
}

function exclusionsOf({ top, read }: Listing): string[] {
  const inConfig = top
    .filter((name) => /^_config\.(ya?ml|toml)$/.test(name))
    .map((name) => leniently(() => parseFields(read(name), name.endsWith('toml') ? 'toml' : 'yaml')))
    .flatMap((fields) => listIn(fields, 'exclude'));
  const ignored = top.includes('.eleventyignore') ? read('.eleventyignore').split('\n') : [];
  return [...inConfig, ...ignored]
    .map((line) => line.trim().replace(/^\.?\/|\/$/g, ''))
    .filter((pattern) => /^[^#!]/.test(pattern))
    .flatMap((pattern) => [pattern, `${pattern}/**`]);
}

/** Hugo's `cascade` makes a whole section drafts; Zola's `draft` on the section does the same. */
function isDraftSection(fields: Fields, isZola: boolean): boolean {
  const cascades = [fields.get('cascade')].flat().map(fieldsOf);
  return cascades.some((cascade) => isYes(cascade, 'draft')) || (isZola && isYes(fields, 'draft'));
}

export class Generator {
  readonly kind: GeneratorKind;
  readonly isVault: boolean;
  /** Where it keeps its posts; `''` for the whole folder. */
  readonly contentRoot: string;
  readonly #isExcluded: (file: string) => boolean;
  readonly #draftSections: string[];
  readonly #bundles: Set<string>;

  constructor(listing: Listing, isMarkdown: RegExp) {
    const { top, paths, read } = listing;
    const names = [...top, ...paths.filter((file) => file.startsWith('config/'))];
    const markdown = paths.filter((file) => isMarkdown.test(file));
    this.kind = SIGNS.find(([, sign]) => names.some((name) => sign.test(name)))?.[0] ?? 'none';
    this.isVault = top.includes('.obsidian');
    this.contentRoot = CONTENT_ROOTS[this.kind]?.find((root) => markdown.some((file) => file.startsWith(root))) ?? '';
    this.#isExcluded = picomatch(exclusionsOf(listing));
    const isZola = top.includes('templates') || top.includes('zola.toml');
    this.#draftSections = markdown
      .filter((file) => SECTION_PAGE.test(file))
      .filter((file) =>
        isDraftSection(
          leniently(() => splitFrontMatter(read(file)).fields),
          isZola,
        ),
      )
      .map(folderOf);
    const indexes = this.kind === 'hugo' ? markdown.filter((file) => /\/index\.[^/]+$/.test(file)) : [];
    this.#bundles = new Set(indexes.map(folderOf).filter((folder) => folder !== this.contentRoot));
  }

  get usesLiquid(): boolean {
    return this.kind === 'jekyll' || this.kind === 'eleventy';
  }

  get isProject(): boolean {
    return this.kind !== 'none' && this.kind !== 'obsidian';
  }

  isDraft(file: string): boolean {
    return /(^|\/)_?drafts\//i.test(file) || this.#draftSections.some((section) => file.startsWith(section));
  }

  /** Why a file is not a post, as far as its path tells. */
  whyNoPost(file: string): string | undefined {
    if (this.isDraft(file)) return 'a draft';
    if (this.#isExcluded(file)) return "excluded by the site generator's settings";
    if (!file.startsWith(this.contentRoot)) return `outside ${this.contentRoot}`;
    if (SECTION_PAGE.test(file)) return "a section's own page";
    if (this.#bundles.has(folderOf(file)) && !/\/index\.[^/]+$/.test(file)) return 'part of a page bundle';
    if (this.isProject && (OWN_FILES.test(file) || PROJECT_PAPERS.test(file)))
      return "one of the site generator's own files";
    return this.isVault && /^_?templates\//i.test(file) ? 'a template' : undefined;
  }
}
