import { escapeHtml, textOf } from '../../content/html.ts';
import type { Blog, Body, Post } from '../../site/load/blog.ts';
import type { PostListener } from '../../site/load/index.ts';
import { type FileJob, textJob } from '../../site/plan/job.ts';
import { SEARCH_DIR } from '../../site/plan/site-data.ts';
import { type Cache, type NamedBytes, stageKey } from '../../storage/cache.ts';
import { fingerprint } from '../../support/hash.ts';
import { toIndexText } from '../shared/index-text.ts';
import { LAYOUT_VERSION } from '../shared/layout.ts';
import { Pagefind, type SearchDocument } from './pagefind.ts';
import { repack } from './repack.ts';

/** A segment of this many posts is sealed: later posts never change it. */
const SEALED_SIZE = 2048;
/** What is left after the sealed segments is cut at the last multiple of each of these. */
const STEPS = [256, 16, 1];

/** True where a segment ends after `position` of `total` posts, counted from the oldest. */
export function endsSegment(position: number, total: number): boolean {
  return position % SEALED_SIZE === 0 || STEPS.some((step) => position === total - (total % step));
}

function documentOf(post: Post, body: Body, index: number): SearchDocument {
  // Pagefind searches metadata too, so what a result shows besides its text travels in the URL.
  const facts = Buffer.from([post.path, post.day, post.lang?.slice(0, 12)].join('|')).toString('base64url');
  const words = [textOf(body.html), ...body.attachments.map(({ caption }) => caption)].join(' ');
  const tagsNotInText = post.tags.map(({ name }) => `#${name}`).filter((tag) => !words.includes(tag));
  const filters = [`year:${post.day?.slice(0, 4) ?? '-'}`, ...post.tags.map(({ slug }) => `tag:${slug}`)];
  const text = (value: string): string => escapeHtml(toIndexText(value));
  const filterTags = filters.map((filter) => `<i data-pagefind-filter="${filter}"></i>`).join('');
  const content = [words, ...tagsNotInText].join(' ');
  return {
    url: `/${index}.${facts}`,
    html: `<html><body>${filterTags}<h1>${text(body.title)}</h1><p>${text(content)}</p></body></html>`,
  };
}

/** The folder's name is all the key that it needs. */
function folderJob(folder: string, make: () => Promise<NamedBytes[]>): FileJob {
  return {
    id: folder,
    key: '',
    files: async () => (await make()).map(({ path, content }) => ({ path: folder + path, content })),
  };
}

/** Cuts the posts into segments as they are read, and hands each to `start` at once. */
export class SearchIndex {
  readonly #cache: Cache;
  readonly #start: (job: FileJob) => void;
  readonly #pagefind: Pagefind;
  readonly #segments: string[] = [];
  #waiting: Post[] = [];
  #position = 0;

  constructor(cache: Cache, start: (job: FileJob) => void, signal?: AbortSignal) {
    this.#cache = cache;
    this.#start = start;
    this.#pagefind = new Pagefind(signal);
  }

  readonly onPost: PostListener = (post, total, bodyOf) => {
    if (post && post.role !== 'unlisted') this.#waiting.push(post);
    this.#position += 1;
    if (!endsSegment(this.#position, total) || this.#waiting.length === 0) return;
    // Newest first, which is how results that rank alike are listed.
    const posts = this.#waiting.toReversed();
    const name = fingerprint([LAYOUT_VERSION, ...posts.map(({ hash, path }) => hash + path)].join()).slice(0, 12);
    this.#waiting = [];
    this.#segments.push(name);
    const make = (): Promise<NamedBytes[]> => this.#pagefind.index(this.#documents(posts, bodyOf)).then(repack);
    const cached = (): Promise<NamedBytes[]> => this.#cache.files(stageKey('search', name), make);
    this.#start(folderJob(`${SEARCH_DIR}/${name}/`, cached));
  };

  /** The files that all segments share. Call once every post has been seen. */
  sharedJobs(): FileJob[] {
    const list = JSON.stringify(this.#segments.toReversed());
    return [textJob(`${SEARCH_DIR}/segments.json`, list, () => list)];
  }

  async *#documents(posts: Post[], bodyOf: Blog['bodyOf']): AsyncGenerator<SearchDocument> {
    for (const [index, post] of posts.entries()) yield documentOf(post, await bodyOf(post), index);
  }
}
