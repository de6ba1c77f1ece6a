import type { Fields } from '../front-matter/parse.ts';
import type { Cause } from '../report.ts';
import type { Listing } from '../source/files.ts';
import type { MaskedText } from '../syntax/masked-text.ts';
import type { SettingsReader } from './settings-reader.ts';

/** What a blog's own settings say of it. */
export interface Identity {
  title?: string | undefined;
  description?: string | undefined;
  /** A language tag, such as `zh-CN`. */
  language?: string | undefined;
  /** Its public address, with any base path. */
  url?: string | undefined;
  /** An IANA name. */
  timeZone?: string | undefined;
  authors?: string[] | undefined;
}

/** A file whose front matter has been read. */
export interface SourceFile {
  /** Its path from the top of the folder. */
  file: string;
  /** Its front matter, over what it inherits. */
  fields: Fields;
}

export interface SourcePost extends SourceFile {
  title: string;
  /** The instant in milliseconds, for a generator that converts it to another zone. */
  time: number | undefined;
  /** Its UTC fields are the date as its writer wrote it. */
  date: Date | undefined;
  lang: string | undefined;
}

/** A page is in the navigation and in no list. An unlisted post is in neither. A cause leaves the file out. */
export type Role = 'post' | 'page' | 'unlisted' | Cause;

/** A generator's rules under one blog's settings. Where a rule is unset or gives nothing, the common one applies. */
export interface BlogRules {
  identity?: Identity;
  /** Where its settings keep posts, in place of the generator's `contentRoots`. Each ends in a slash. */
  contentRoots?: string[];
  /** More folders that a link which starts with `/` is looked for in. Each ends in a slash. */
  staticRoots?: string[];
  /** Folders by the prefix that stands for them in a link or an import, such as `@assets/`. */
  pathAliases?: Record<string, string>;
  /** The folder of its host that it was served from, such as `blog/`, which may be known where the host is not. */
  basePath?: string;
  /** Addresses besides `identity.url` that it was served at. */
  otherUrls?: string[];
  /** Whether every line break in a paragraph was shown. */
  keepsLineBreaks?: boolean;
  /** The addresses of its feeds, from the blog's top. */
  feedUrls?: string[];
  /** The topics in a post's `tags`, where the generator reads that field in a way of its own. */
  topicsOf?(fields: Fields): string[];
  /** Whether its settings keep a file private. Such a file is not attached either. */
  isPrivate?(file: string): boolean;
  /** Whether its settings make content of a file whose path would rule it out, such as one in `_pages/`. */
  isContent?(file: string): boolean;
  /** Whether an HTML file outside the posts' folder was made into a page. It is then read as one, and never attached. */
  isHtmlPage?(file: string): boolean;
  /** Why a file is not content, as far as its path tells. */
  whyNoContent?(file: string): Cause | undefined;
  /** Separates front matter of a kind that only this generator has, such as one with no fences. */
  splitFrontMatter?(text: string): { fields: Fields; body: string } | undefined;
  /** Front matter from settings, sections or data files. Throws `MalformedError` where a draft mark could be hidden. */
  inheritedFields?(file: string): Fields;
  roleOf?(source: SourceFile): Role | undefined;
  /** The addresses that a post had, from the blog's top, not percent-encoded, with its own first. */
  oldUrls?(post: SourcePost): string[];
  /** The tag whose page was at this address from the blog's top. */
  tagAt?(url: string): string | undefined;
}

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
