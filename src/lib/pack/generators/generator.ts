import type { Fields } from '../front-matter/parse.ts';
import type { Cause } from '../report.ts';
import type { Listing } from '../source/files.ts';
import type { MaskedText } from '../syntax/masked-text.ts';
import type { BlogRules } from './blog-rules.ts';
import type { SettingsReader } from './settings-reader.ts';

/**
 * `liquid` stands for Nunjucks too, and `liquid tags` for its `{% tags %}` without its `{{ variables }}`.
 * `liquid built-ins` are the few tags that mean the same in any folder.
 */
export type TemplateLanguage = 'liquid' | 'liquid tags' | 'liquid built-ins' | 'hugo' | 'zola';

/** What a generator ran its posts through, beyond GitHub's Markdown. */
export interface Syntax {
  templates?: TemplateLanguage;
  markdown?: 'kramdown' | 'python' | 'hexo' | 'goldmark' | 'remark';
  /** Whether `:tada:` was shown as typed. */
  hasNoEmoji?: boolean;
}

/** Where a language's folder must lie to give slugs their ending, in one generator's layout. */
export interface SlugLayout {
  /** Matches a name at the top, or a path in `config/`, that tells of this layout. */
  sign: RegExp;
  /** The first of these that holds Markdown counts. With none, it is the top. */
  roots: string[];
}

/** How one site generator or editor lays out and writes a blog. What it leaves unset is as in a plain folder. */
export interface Generator {
  name: string;
  detect(listing: Listing): boolean;
  /** A folder can be written in an editor, and built by a site generator too. */
  isEditor?: boolean;
  /** Reads the blog's settings, running none of them. `reader` is told of any that cannot be understood. */
  open?(listing: Listing, reader: SettingsReader): Promise<BlogRules>;
  /** Whether templates and a repository's documents lie among the posts, and links start from a page's URL. */
  isProject?: boolean;
  /** Where posts are kept. The first of these that holds Markdown counts. */
  contentRoots?: string[];
  /** Whether Markdown beside an `index.md` is a part of that page. */
  hasPageBundles?: boolean;
  /** Whether a link may name a file anywhere in the folder, as a wikilink does. */
  linksByName?: boolean;
  /** Why a file is not a post, by a rule of this generator alone. */
  whyNoPost?(file: string): Cause | undefined;

  // These two keep writing private, so they are asked of every generator, whether or not it was detected.
  /** Glob patterns of the files that its settings leave out. */
  exclusions?(listing: Listing): string[];
  /** Whether the front matter of a section's own page makes all of that section drafts. */
  isDraftSection?(fields: Fields, listing: Listing): boolean;

  /** Asked of every generator too, as a change here moves posts: `detect` may improve, and no setting has a say. */
  slugLayout?: SlugLayout;

  /** With none, posts are read as GitHub reads them. */
  syntax?: Syntax;
  /** A comment in its template language. */
  templateComment?: RegExp;
  /** A comment in its own kind of Markdown. */
  markdownComment?: RegExp;
  /** The title in front matter, as readers saw it. */
  decodeTitle?(title: string): string;
  /** The title of a post whose front matter has none, where that is not its first heading. */
  defaultTitle?(fileName: string, text: string): string | undefined;
  inlineTags?(text: string): string[];
  /** Rewrites its own syntax as Markdown that the site can show. */
  rewriteSyntax?(body: MaskedText): void;
  /** Undoes the escapes with which a post quotes template code. They count inside code blocks too. */
  unescapeTemplates?(text: string): string;
}
