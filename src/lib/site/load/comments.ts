import { type Article, BLANK_ARTICLE, readArticle, readRequest } from '../../archive/article.ts';
import type { CommentRef } from '../../archive/marks.ts';
import type { Reader } from '../../archive/reader.ts';
import { renderEntry } from '../../content/entry.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Comment, Post } from './blog.ts';
import { dated, type LoadContext } from './context.ts';

/** A comment, with the key of the item that it answers. */
export type Answer = [item: string, comment: Comment];

async function readAsArticle(reader: Reader, { type, cid, key }: CommentRef): Promise<Article> {
  if (type === 'AUDIO') return { ...BLANK_ARTICLE, attachments: [{ cid, key, type: 'audio', caption: '' }] };
  return type === 'REQUEST' ? readRequest(reader, cid) : readArticle(reader, cid);
}

export function loadComment(context: LoadContext, reader: Reader, ref: CommentRef): Promise<Comment | undefined> {
  return reader.remember(`comment:${ref.type}:${ref.cid}`, (own) =>
    own.attempt(ref.cid, 'A comment', async () => {
      const article = await readAsArticle(own, ref);
      const { text, tags, headings, ...entry } = await renderEntry(own, ref.cid, article, {
        ...context,
        role: 'guest',
      });
      const comment = { cid: ref.cid, key: ref.key, ...entry, ...dated(article.created, context) };
      return { ...comment, hash: fingerprint(comment) };
    }),
  );
}

/** Sorts by time. A comment with no date stays after the one that it followed. */
export function inOrderOfTime<T>(items: T[], timeOf: (item: T) => number | undefined): T[] {
  let last = Number.MIN_SAFE_INTEGER;
  const timed = items.map((item) => {
    last = timeOf(item) ?? last;
    return { item, time: last };
  });
  return timed.sort((a, b) => a.time - b.time).map(({ item }) => item);
}

export function groupBy<T>(pairs: Iterable<[string, T]>): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const [key, value] of pairs) groups.get(key)?.push(value) ?? groups.set(key, [value]);
  return groups;
}

/** Each post's comments, with the answers to those comments among them. */
export function threadsOf(posts: Post[], answers: Answer[]): Map<string, Comment[]> {
  const byItem = groupBy(answers);
  const threads = new Map<string, Comment[]>();
  for (const post of posts.filter(({ key }) => byItem.has(key))) {
    const items = new Set([post.key]);
    const thread = new Map<string, Comment>();
    for (const item of items) {
      for (const comment of byItem.get(item) ?? []) {
        items.add(comment.key);
        thread.set(`${comment.author?.id}:${comment.key}`, comment);
      }
    }
    threads.set(
      post.key,
      inOrderOfTime([...thread.values()], ({ time }) => time),
    );
  }
  return threads;
}
