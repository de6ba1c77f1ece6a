import { readArticle } from '../../archive/article.ts';
import { Findings } from '../../archive/findings.ts';
import type { PostRef } from '../../archive/lists.ts';
import { recall, workOut } from '../../archive/memoize.ts';
import type { Reader } from '../../archive/reader.ts';
import { Composers } from '../../content/composers.ts';
import { renderEntry } from '../../content/entry.ts';
import { mapAhead } from '../../support/concurrency.ts';
import { StaleCacheError } from '../../support/errors.ts';
import { foldName } from '../../support/file-names.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Body, Post } from './blog.ts';
import type { LoadContext } from './context.ts';
import { alternativePath } from './post-path.ts';
import { summarisePost } from './post-summary.ts';

/** A rendered post that waits for its page to be written. */
interface StoredBody {
  /** As bytes: outside the heap, and half the size of a string that holds one curly quote. */
  html: Buffer;
  /** The other fields of the body. */
  json: string;
}

/** Posts are read further ahead than blocks are fetched, so that one slow block does not leave the network idle. */
const POSTS_AHEAD_PER_REQUEST = 4;

const memoKeyOf = ({ cid, published }: PostRef): string => `post:${cid}:${published?.time}:${published?.offset}`;

/** A small buffer is otherwise cut from a pool, all of which it would keep alive. */
function unpooled(text: string): Buffer {
  const bytes = Buffer.allocUnsafeSlow(Buffer.byteLength(text));
  bytes.write(text);
  return bytes;
}

/** Reads posts, and holds the bodies of those that it rendered until their pages are written. */
export class PostLoader {
  readonly #context: LoadContext;
  readonly #refs = new Map<string, PostRef>();
  readonly #bodies = new Map<string, StoredBody>();
  readonly #wantedPaths = new Set<string>();
  /** Folded, as some disks compare them. */
  readonly #takenPaths = new Set<string>();

  constructor(context: LoadContext) {
    this.#context = context;
  }

  /** Calls `onPost` for each of `refs` in order, with nothing for a post that was skipped. */
  async load(refs: PostRef[], onPost: (post: Post | undefined, isNew: boolean) => void): Promise<void> {
    const { reader, effort } = this.#context;
    for (const ref of refs) this.#refs.set(ref.key, ref);
    // Remembered posts are taken without a promise each, which would cost a rebuild more than they do.
    const remembered = refs.map((ref) => recall<Post | undefined>(reader, memoKeyOf(ref)));
    const newRefs = refs.filter((_ref, index) => !remembered[index]);
    const composers = new Composers(newRefs.length, reader.context.signal);
    const newPosts = mapAhead(newRefs, effort.concurrency * POSTS_AHEAD_PER_REQUEST, (ref) =>
      workOut(reader, memoKeyOf(ref), (own) => this.#read(own, ref, composers)),
    );
    try {
      for (const known of remembered) {
        const post: Post | undefined = known ? known.value : (await newPosts.next()).value;
        onPost(post && this.#withFreePath(post), !known);
      }
    } finally {
      await composers.close();
    }
  }

  /** The body of a remembered post is rendered again when a page needs it. */
  async bodyOf(post: Post): Promise<Body> {
    if (!this.#bodies.has(post.key)) {
      // Its problems were reported when it was recalled.
      const quietReader = this.#context.reader.with({}, new Findings());
      const again = await this.#read(quietReader, this.#refs.get(post.key) as PostRef);
      const isAsRemembered = again !== undefined && post.hash.startsWith(again.hash);
      if (!isAsRemembered) throw new StaleCacheError('A post no longer reads as it did.');
    }
    const { html, json } = this.#bodies.get(post.key) as StoredBody;
    return Object.assign(JSON.parse(json), { html: html.toString() });
  }

  /** The older of two posts keeps their path. */
  #withFreePath(post: Post): Post {
    const isRepeat = this.#wantedPaths.has(post.path);
    const path = this.#takenPaths.has(foldName(post.path)) ? alternativePath(post.key, post.path) : post.path;
    this.#wantedPaths.add(post.path);
    this.#takenPaths.add(foldName(path));
    if (path === post.path) return post;
    const moved = { ...post, path, hash: `${post.hash}+` };
    // A slug that only a disk would confuse with another still names this post, in links and in its feed id.
    if (post.slug && !isRepeat) return moved;
    this.#context.reader.findings.malformed(post.cid, `A post is at ${path}, as an older one has ${post.path}`);
    return { ...moved, slug: undefined, hash: `${moved.hash}+` };
  }

  #read(reader: Reader, ref: PostRef, composers?: Composers): Promise<Post | undefined> {
    return reader.findings.attempt(ref.cid, 'A post', async () => {
      const article = await readArticle(reader, ref.cid);
      const entry = await renderEntry(reader, ref.cid, article, { ...this.#context, role: 'post', composers });
      const { title, html, headings, attachments } = entry;
      const otherFields: Omit<Body, 'html'> = { title, headings, attachments };
      const body = { html: unpooled(html), json: JSON.stringify(otherFields) };
      this.#bodies.set(ref.key, body);

      const summary = JSON.stringify(summarisePost(ref, article, entry, this.#context));
      const hash = fingerprint(summary + body.json + fingerprint(body.html));
      // Parsed back, since slices of the article would keep all of its text alive.
      return Object.assign(JSON.parse(summary), { hash });
    });
  }
}
