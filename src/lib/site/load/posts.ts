import { readArticle } from '../../archive/article.ts';
import { Diagnostics } from '../../archive/diagnostics.ts';
import type { PostRef } from '../../archive/lists.ts';
import { memoize, recall } from '../../archive/memoize.ts';
import type { Reader } from '../../archive/reader.ts';
import { renderEntry } from '../../content/entry.ts';
import { folderName } from '../../content/slug.ts';
import { mapAhead } from '../../support/concurrency.ts';
import { StaleMemoError } from '../../support/errors.ts';
import { fingerprint } from '../../support/hash.ts';
import { truncate } from '../../support/text.ts';
import type { Body, Post } from './blog.ts';
import { dated, type LoadContext } from './context.ts';
import { alternativePath, postPath } from './post-path.ts';

const WORDS_PER_MINUTE = 230;
const CJK_PER_MINUTE = 400;
const BRIEF_NOTE = 600;
const BRIEF_TITLED = 280;
const MAX_TITLE = 500;

function minutesToRead(text: string): number {
  const unspaced = text.length - text.replace(/[\u0e00-\u0eff\u3040-\u9fff]+/g, '').length;
  let words = 1;
  for (let at = text.indexOf(' '); at >= 0; at = text.indexOf(' ', at + 1)) words++;
  return Math.max(1, Math.round(words / WORDS_PER_MINUTE + unspaced / CJK_PER_MINUTE));
}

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
  /** The HTML as bytes: outside the heap, and half the size of a string that holds one curly quote. */
  readonly #bodies = new Map<string, { html: Buffer; rest: string }>();

  constructor(context: LoadContext) {
    this.#context = context;
  }

  /** Tells `see` of each of `refs`, in order; of nothing, for a post that was skipped. */
  async load(refs: PostRef[], see: (post: Post | undefined) => void): Promise<void> {
    const { reader, settings } = this.#context;
    const taken = new Set<string>();
    const nameOf = ({ cid, time }: PostRef): string => `post:${cid}:${time}`;
    // Remembered posts are taken without a promise each, which would cost a rebuild more than they do.
    const known = refs.map((ref) => recall<Post | undefined>(reader, nameOf(ref)));
    const fresh = mapAhead(
      refs.filter((_ref, index) => !known[index]),
      settings.concurrency * 4,
      (ref) => memoize(reader, nameOf(ref), (own) => this.#read(own, ref)),
    );
    for (const ref of refs) this.#refs.set(ref.key, ref);
    for (const recalled of known) {
      let post: Post | undefined = (recalled ?? (await fresh.next())).value;
      if (post && taken.has(post.path)) {
        const path = alternativePath(post.key, post.path);
        reader.diagnostics.malformed(post.cid, `A post is at ${path}, as an older one has ${post.path}`);
        post = { ...post, path, slug: undefined, hash: `${post.hash}+` };
      }
      if (post) taken.add(post.path);
      see(post);
    }
  }

  async bodyOf(post: Post): Promise<Body> {
    if (!this.#bodies.has(post.key)) {
      const again = await this.#read(
        this.#context.reader.with({}, new Diagnostics()),
        this.#refs.get(post.key) as PostRef,
      );
      if (!again || !post.hash.startsWith(again.hash)) throw new StaleMemoError();
    }
    const { html, rest } = this.#bodies.get(post.key) as { html: Buffer; rest: string };
    return Object.assign(JSON.parse(rest), { html: html.toString() });
  }

  #read(reader: Reader, ref: PostRef): Promise<Post | undefined> {
    return reader.diagnostics.attempt(ref.cid, 'A post', async () => {
      const article = await readArticle(reader, ref.cid);
      const entry = await renderEntry(reader, ref.cid, article, { ...this.#context, role: 'post' });
      const { title, html, text, headings, attachments, summary, lang, dir, tags, media, posts } = entry;
      const body = {
        html: unpooled(html),
        rest: JSON.stringify({ title, headings, attachments } satisfies Omit<Body, 'html'>),
      };
      this.#bodies.set(ref.key, body);
      const post = {
        cid: ref.cid,
        key: ref.key,
        path: postPath(ref.key, article),
        authorId: article.owner,
        slug: article.slug ? folderName(article.slug) : undefined,
        title: truncate(title, MAX_TITLE),
        minutes: minutesToRead(text),
        brief:
          text.length <= (title ? BRIEF_TITLED : BRIEF_NOTE) &&
          media.length <= 9 &&
          !/<h\d| id="/.test(html) &&
          html.length < 10_000,
        summary,
        lang,
        dir,
        tags,
        media,
        posts,
        ...dated(article.created ?? ref.time, this.#context),
      };
      // Parsed back, since slices of the article would keep all of its text alive.
      const json = JSON.stringify(post);
      return Object.assign(JSON.parse(json), {
        hash: fingerprint(json + body.rest + fingerprint(body.html)),
      });
    });
  }
}
