import { type Article, BLANK_ARTICLE, readArticle, readRequest } from '../../archive/article.ts';
import type { CommentRef } from '../../archive/marks.ts';
import { memoize } from '../../archive/memoize.ts';
import type { Reader } from '../../archive/reader.ts';
import { type EntryOptions, renderEntry } from '../../content/entry.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Comment } from './blog.ts';
import { dated, type LoadContext } from './context.ts';

/** A comment, with the key of the item that it answers. */
export type Answer = [item: string, comment: Comment];

/** A comment of any type, in the shape of an article. */
export async function readAsArticle(reader: Reader, { type, cid, key }: CommentRef): Promise<Article> {
  if (type === 'AUDIO') return { ...BLANK_ARTICLE, attachments: [{ cid, key, type: 'audio', caption: '' }] };
  return type === 'REQUEST' ? readRequest(reader, cid) : readArticle(reader, cid);
}

export async function renderComment(
  context: LoadContext & Pick<EntryOptions, 'workPerByte' | 'onWork'>,
  reader: Reader,
  ref: CommentRef,
  article: Article,
): Promise<Comment> {
  const { text, tags, headings, ...entry } = await renderEntry(reader, ref.cid, article, {
    ...context,
    role: 'comment',
  });
  const authorId = ref.type === 'ARTICLE' ? article.owner : undefined;
  const comment = { cid: ref.cid, key: ref.key, authorId, ...entry, ...dated(article.created, context) };
  return { ...comment, hash: fingerprint(comment) };
}

/** One of the owner's comments. */
export function loadComment(context: LoadContext, ref: CommentRef): Promise<Comment | undefined> {
  return memoize(context.reader, `comment:${ref.type}:${ref.cid}`, (own) =>
    own.findings.attempt(ref.cid, 'A comment', async () =>
      renderComment(context, own, ref, await readAsArticle(own, ref)),
    ),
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
