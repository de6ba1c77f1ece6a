import path from 'node:path';
import type { PostFile } from '../post/facts.ts';
import type { Cause, Finding } from '../report.ts';
import { isPostFormat } from '../source/files.ts';
import type { Folder } from '../source/folder.ts';
import { bareAddress, decodeAddress, pathBelow, splitWebUrl } from './addresses.ts';
import { BY_NAME, LinkedFiles, ownFolder } from './files.ts';
import { ownFileFinder, repositoryFileAt } from './github.ts';
import { OldPages } from './old-pages.ts';

/** `list` is the path of a list of posts from the site's top: a tag's page, or `''` for the home page. */
export type Destination = { post: PostFile } | { file: string } | { list: string };

export interface ResolvedLink {
  destination: Destination | undefined;
  fragment: string;
  /** Whether it leads elsewhere, whatever files the folder has. */
  isForeign?: boolean;
  /** Set where it should have led to something in the folder. */
  fault?: Cause;
}

/** A URL with a scheme or a host, a fragment, an IPFS path, or nothing. */
const NOT_LOCAL = /^([a-z][a-z\d+.-]*:|\/\/|#|\/ip[fn]s\/|$)/i;
/** Groups: the path, the query and the fragment. */
const URL_PARTS = /^([^?#]*)([^#]*)(.*)$/s;
/** Pelican's `{static}/a.png` or `|filename|a.md`. Groups: the kind and the rest. */
const PELICAN_LINK = /^[{|](filename|static|attach|tag|category|index)[}|](.*)$/s;
/** A page of all tags, on which a fragment or a query picks one. The group is that tag. */
const TAG_ON_ONE_PAGE = /(?:^|\/)(?:tags?|categor(?:y|ies)|archives?)(?:\/|\.html)?(?:#|\?tag=)(.+)$/;
/** Pages, feeds and code, which are better left where a link with a host finds them than attached. */
const NO_ATTACHMENT = /\.(html?|xml|php|ya?ml|toml|json|[jt]s|s?css|py|rb|sh|ipynb)$/i;

const { join, dirname } = path.posix;

const tagList = (slug: string | undefined): Destination | undefined => (slug ? { list: `tags/${slug}/` } : undefined);

function deadLink(url: string): Cause {
  const name = url.replace(/^@\//, '');
  return {
    code: 'dead-link',
    // Links to paths are summed up together, and those to a note's name one by one.
    topic: name.replace(/\S*[/.]\S+/g, ''),
    reason: `its link to ${name} leads to no post or file in the folder, and is shown as text`,
    quotes: [`](${name})`, `[[${name}]]`, `[[${name}|`, `"${name}"`, name],
  };
}

/** Finds the post, file or list that a link leads to. */
export class Destinations {
  readonly #folder: Folder;
  readonly #posts: PostFile[];
  readonly #postsByFile: Map<string, PostFile>;
  readonly #files: LinkedFiles;
  #oldPages: OldPages | undefined;
  readonly #ownSites: { host: string; path: string }[];
  readonly #basePath: string;
  readonly #fileOnGitHub: (url: string) => string | undefined;

  constructor(folder: Folder, posts: PostFile[], skipped: Finding[]) {
    const { identity, otherUrls = [], basePath } = folder.rules;
    this.#folder = folder;
    this.#posts = posts;
    this.#postsByFile = new Map(posts.map((post) => [post.file, post]));
    this.#files = new LinkedFiles(folder, this.#postsByFile, skipped);
    this.#ownSites = [identity?.url ?? '', ...otherUrls].flatMap((url) => splitWebUrl(url) ?? []);
    this.#basePath = basePath ? `/${basePath}` : (this.#ownSites[0]?.path ?? '/');
    this.#fileOnGitHub = ownFileFinder(
      posts.flatMap(({ repositoryFiles }) => repositoryFiles),
      (file) => folder.has(file),
    );
  }

  get #pages(): OldPages {
    this.#oldPages ??= new OldPages(this.#posts, this.#folder.rules);
    return this.#oldPages;
  }

  #destinationOf(file: string | undefined): Destination | undefined {
    const post = file && this.#postsByFile.get(file);
    if (post) return { post };
    // Writing that is no post is a draft or the like, and must not get out as an attachment.
    if (!file || isPostFormat(file) || this.#folder.rules.isHtmlPage?.(file)) return undefined;
    return this.#files.isPrivate(file) ? undefined : { file };
  }

  /** A post's own files were served below its address. */
  #fileBelowPost(address: string): string[] {
    const folders = [dirname(address), dirname(dirname(address))];
    return folders.flatMap((folder) => {
      const post = this.#pages.postAt(folder);
      return post ? [join(ownFolder(post.file), address.slice(folder.length))] : [];
    });
  }

  /** What the earlier site served at an address from its top. Nothing is guessed. */
  #findServed(address: string): Destination | undefined {
    if (bareAddress(address) === '') return { list: '' };
    const post = this.#pages.postAt(address);
    if (post) return { post };
    const file = this.#files.first([...this.#files.servedAt(address), ...this.#fileBelowPost(address)]);
    return tagList(this.#pages.tagAt(address)) ?? this.#destinationOf(file);
  }

  /** The addresses from the blog's top that a link may have led to. */
  #addressesOf({ oldUrls: [own] }: PostFile, wanted: string): string[] {
    if (wanted.startsWith('/')) return [pathBelow(this.#basePath, wanted) ?? [], wanted].flat();
    if (own === undefined || !wanted || wanted.startsWith(BY_NAME)) return [];
    return [join('/', own.replace(/[^/]*$/, ''), wanted)];
  }

  #findPelican(from: PostFile, kind: string, name: string): Destination | undefined {
    if (kind === 'index') return { list: '' };
    if (kind === 'tag' || kind === 'category') return tagList(this.#pages.tagNamed(name));
    const start = name.startsWith('/') ? this.#folder.conventions.contentRoot || '.' : dirname(from.file);
    return this.#destinationOf(this.#files.first([join(start, name)]) ?? this.#files.guess(from, name));
  }

  /** What a link names to the letter comes first, then what the earlier site served there, then guesses. */
  #findLocal(from: PostFile, wanted: string): Destination | undefined {
    const [, kind, name = ''] = PELICAN_LINK.exec(wanted) ?? [];
    if (kind) return this.#findPelican(from, kind, name);
    const named = this.#files.named(from, wanted);
    if (named) return this.#destinationOf(named);
    const addresses = this.#addressesOf(from, wanted);
    const served = addresses.map((address) => this.#findServed(address)).find(Boolean);
    if (served) return served;

    const guessed = this.#files.guess(from, wanted);
    if (guessed) return this.#destinationOf(guessed);
    const bareName = wanted.replace(BY_NAME, '');
    const post = this.#pages.guessPost(bareName);
    return post ? { post } : tagList(this.#pages.tagAt(bareName));
  }

  /** A link with a host still works where it is, so it is changed only where its destination is certain. */
  #findOnWeb(url: string, query: string): Destination | undefined {
    const link = splitWebUrl(url);
    const sites = this.#ownSites.filter(({ host }) => host === link?.host);
    const [address] = sites.flatMap((site) => pathBelow(site.path, decodeAddress(link?.path ?? '')) ?? []);
    const destination = address ? this.#findServed(join(address)) : this.#destinationOf(this.#fileOnGitHub(url));
    if (destination && 'file' in destination && NO_ATTACHMENT.test(destination.file)) return undefined;
    // `/?p=12` is some other page than the home page.
    return destination && 'list' in destination && query ? undefined : destination;
  }

  #isOwn(url: string): boolean {
    if (!NOT_LOCAL.test(url)) return true;
    const host = this.#ownSites.length > 0 && splitWebUrl(url)?.host;
    return this.#ownSites.some((site) => site.host === host);
  }

  #findTagOnOnePage(url: string): Destination | undefined {
    const name = this.#isOwn(url) && TAG_ON_ONE_PAGE.exec(url)?.[1];
    return name ? tagList(this.#pages.tagNamed(decodeAddress(name))) : undefined;
  }

  resolve(post: PostFile, written: string): ResolvedLink {
    const url = written
      .replace(/^<|>$/g, '')
      .replace(/\\([ ()_])/g, '$1')
      .trim();
    const [, name = '', query = '', fragment = ''] = URL_PARTS.exec(url) ?? [];
    if (!this.#isOwn(url) && !this.#isOwn(name) && !repositoryFileAt(name))
      return { destination: undefined, fragment: '', isForeign: true };
    const isLocal = !NOT_LOCAL.test(url);
    const found = isLocal
      ? this.#findLocal(post, decodeAddress(name).replaceAll('\\', '/'))
      : this.#findOnWeb(name, query);
    const destination = found && 'post' in found ? found : (this.#findTagOnOnePage(url) ?? found);
    if (destination) return { destination, fragment: encodeURI(decodeAddress(fragment)).replace(/[()]/g, '') };
    return { destination, fragment: '', ...(isLocal && { fault: deadLink(url) }) };
  }
}
