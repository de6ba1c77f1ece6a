import path from 'node:path';
import { isPostFormat, type PackSource } from './folder.ts';
import type { PostFile } from './post-file.ts';
import type { FileIssue } from './report.ts';

type Target = { post: PostFile } | { file: string };

/** A URL with a scheme or a host, a fragment, an IPFS path, or nothing. */
const NOT_LOCAL = /^([a-z][a-z\d+.-]*:|\/\/|#|\/ip[fn]s\/|$)/i;
/** Where site generators keep the files that they serve from `/`. */
const STATIC_ROOTS = ['', 'static/', 'public/', 'assets/', 'src/'];
const ENDINGS = ['.md', '.markdown', '.mdx', '/index.md', '.html'];
/** The address of a list of posts, whose last part may be some post's slug too. */
const LISTING = /(^|\/)(tags?|categor(y|ies)|series|authors?|topics?)\/[^/]+$/;

function decode(url: string): string {
  try {
    return decodeURIComponent(url).normalize('NFC');
  } catch {
    return url.normalize('NFC');
  }
}

/** An address without outer slashes, `.html` or `/index.html`, in lower case. */
const normalizeAddress = (address: string): string =>
  address.replace(/^\/+|(\/index)?\.html?$|\/+$/g, '').toLowerCase();

/** Finds the post or file that a link leads to. It looks only among the folder's own files. */
export class LinkTargets {
  readonly #folder: PackSource;
  readonly #warnings: FileIssue[];
  readonly #byFile: Map<string, PostFile>;
  readonly #byAddress: Map<string, PostFile>;

  constructor(folder: PackSource, posts: PostFile[], warnings: FileIssue[]) {
    this.#folder = folder;
    this.#warnings = warnings;
    this.#byFile = new Map(posts.map((post) => [post.file, post]));
    this.#byAddress = new Map([
      ...posts.flatMap((post) => post.aliases.map((alias) => [normalizeAddress(alias), post] as const)),
      ...posts.map((post) => [normalizeAddress(post.slug), post] as const),
    ]);
  }

  /** `@/name` stands for a name that is looked for anywhere, as wikilinks and `ref` shortcodes do. */
  #findFile({ file: from, lang }: PostFile, wanted: string): string | undefined {
    const folder = this.#folder;
    const { contentRoot } = folder.conventions;
    const { isProject, linksByName } = folder.generator;
    const name = wanted.replace(/^@\//, '').replace(/^~\//, '/');
    const endings = ['', ...(lang ? [`.${lang}.md`, `/index.${lang}.md`] : []), ...ENDINGS];
    const forms = endings.map((ending) => name.replace(/\/$|\.html?$/, ending ? '' : '$&') + ending);
    const { dir, name: stem } = path.posix.parse(from);
    // Some generators take a link from the page's address, which is a folder named like the file.
    const address = path.posix.join('/', dir.slice(contentRoot.length), stem === 'index' ? '' : stem);
    const fromTop = (form: string): string[] =>
      [...STATIC_ROOTS, contentRoot].map((root) => path.posix.join(root || '.', form));
    const exact = name.startsWith('/')
      ? forms.flatMap(fromTop)
      : [
          ...forms.map((form) => path.posix.join(dir, form)),
          ...(isProject ? fromTop(path.posix.join(address, name)) : []),
        ];
    // A link that works on the author's Windows or macOS may differ from the file in letter case.
    const anyCase = (): string[] =>
      exact.flatMap((file) => folder.endingWith(file).filter((found) => found.length === file.length));
    const anywhere = (): string[] => {
      const all = wanted.startsWith('@/') || linksByName ? forms.flatMap((form) => folder.endingWith(form)) : [];
      return [...all.filter((file) => lang && this.#byFile.get(file)?.lang === lang), ...all];
    };
    return exact.find((candidate) => folder.has(candidate)) ?? anyCase()[0] ?? anywhere()[0];
  }

  /** By the address that it had, or else by that address's last part, in the language that its first part names. */
  #findPost(address: string): PostFile | undefined {
    const whole = normalizeAddress(address.replace(/^@\//, ''));
    const known = this.#byAddress.get(whole);
    const namesFile = /\.(?!html?$)\w+$/.test(address);
    if (known || namesFile || LISTING.test(whole)) return known;
    const last = path.posix.basename(whole);
    const first = whole.split('/')[0];
    const day = /(\d{4})\/(\d\d)\/(\d\d)\//.exec(whole)?.slice(1).join('-');
    return [`${last}-${first}`, `${last}-${day}`, last].map((slug) => this.#byAddress.get(slug)).find(Boolean);
  }

  #find(from: PostFile, written: string): Target | undefined {
    const wanted = written.replaceAll('\\', '/');
    const file = this.#findFile(from, wanted);
    const post = file ? this.#byFile.get(file) : this.#findPost(wanted);
    if (post) return { post };
    // Writing that is no post is a draft or the like, and must not get out as an attachment.
    return file && !isPostFormat(file) && !this.#folder.conventions.isDraft(file) ? { file } : undefined;
  }

  locate(post: PostFile, written: string): { target: Target; fragment: string } | undefined {
    const url = written
      .replace(/^<|>$/g, '')
      .replace(/\\([ ()_])/g, '$1')
      .trim();
    if (NOT_LOCAL.test(url)) return undefined;
    const [, name = '', fragment = ''] = /^([^?#]*)[^#]*(.*)$/s.exec(url) ?? [];
    const target = this.#find(post, decode(name));
    if (!target)
      this.#warnings.push({
        file: post.file,
        reason: `its link to ${url.replace(/^@\//, '')} leads to no post or file in the folder, and is shown as text`,
      });
    return target && { target, fragment: encodeURI(decode(fragment)).replace(/[()]/g, '') };
  }
}
