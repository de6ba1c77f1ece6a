import { firstOfEach, readPosts } from '../../archive/lists.ts';
import { readMarks } from '../../archive/marks.ts';
import type { Reader } from '../../archive/reader.ts';
import type { Root } from '../../archive/root.ts';
import { mapParallel } from '../../support/concurrency.ts';
import { PinpressError, type Problem } from '../../support/errors.ts';
import { compareText, counted } from '../../support/text.ts';
import type { Blog, Item, Post } from './blog.ts';
import { type Answer, inOrderOfTime, loadComment } from './comments.ts';
import { type LoadContext, type LoadOptions, loadImage } from './context.ts';
import { loadConversation } from './follows/index.ts';
import { unmatchedWarnings, visibleIdols } from './hide.ts';
import { identifyOwner } from './owner.ts';
import { PostLoader } from './posts.ts';
import { loadQuotes } from './quotes.ts';
import type { SiteRoots } from './roots.ts';
import { threadsOf } from './threads.ts';

/** Sees each place in the post list as it is read, oldest first, so that indexing can start early. */
export type PostListener = (post: Post | undefined, total: number, bodyOf: Blog['bodyOf']) => void;

export interface Loaded {
  blog: Blog;
  problems: Problem[];
  warnings: string[];
  /** Optional files that no source had. */
  missing: string[];
  /** False where another try could give more without anything else changing. */
  isComplete: boolean;
}

/** In an order that does not depend on which answer came first. */
function problemsOf(reader: Reader): Problem[] {
  const sorted = reader.diagnostics.problems.toSorted(
    (a, b) => compareText(a.cid, b.cid) || compareText(a.message, b.message),
  );
  return firstOfEach(sorted, ({ cid, message }) => cid + message);
}

function refuseGaps(reader: Reader): void {
  const problems = problemsOf(reader);
  const gaps = problems.filter(({ kind }) => kind === 'unavailable');
  if (gaps.length === 0) return;
  throw new PinpressError(
    `${counted(gaps.length, 'item')} of the archive could not be fetched, so nothing was written.`,
    'Try again, or add a source that has the content with --from. To go on without it, pass --allow-missing.',
    problems,
  );
}

async function loadPosts(context: LoadContext, root: Root, loader: PostLoader, onPost?: PostListener): Promise<Post[]> {
  const refs = (await readPosts(context.reader, root.posts)).filter(({ key }) => !context.reader.hides(key)).reverse();
  const bodyOf = loader.bodyOf.bind(loader);
  const posts: Post[] = [];
  let done = 0;
  await loader.load(refs, (post) => {
    if (post) posts.push(post);
    onPost?.(post, refs.length, bodyOf);
    context.observer.onProgress?.({ phase: 'Reading posts', done: ++done, total: refs.length });
  });
  return posts;
}

/** Reads all that the site will show. The owner's content comes first, as nothing else matters if that has gaps. */
export async function loadBlog(
  reader: Reader,
  { root, rootDiagnostics, follows }: SiteRoots,
  options: LoadOptions,
  onPost?: PostListener,
): Promise<Loaded> {
  const { settings, observer } = options;
  reader.diagnostics.add(rootDiagnostics);
  const context: LoadContext = { ...options, reader };
  const loader = new PostLoader(context);

  observer.onProgress?.({ phase: 'Reading posts' });
  const posts = await loadPosts(context, root, loader, onPost);
  const icon = await loadImage(context, reader, root.icon, 'icon');
  const banner = await loadImage(context, reader, root.banner, 'photo');
  const idols = await visibleIdols(reader, root);

  if (root.marks) observer.onProgress?.({ phase: 'Reading likes and comments' });
  const marks = [...(await readMarks(reader, root.marks)).values()].filter(({ key }) => !reader.hides(key));
  const said = marks.flatMap((mark) =>
    mark.comments.toReversed().flatMap((ref) => (reader.hides(ref.key) ? [] : [{ to: mark, ref }])),
  );
  const comments = await mapParallel(said, settings.concurrency, ({ ref }) => loadComment(context, ref));
  const replies = said.flatMap(({ to }, index) => (comments[index] ? [{ to, comment: comments[index] }] : []));
  if (!settings.allowMissing) refuseGaps(reader);

  const ownComments = replies.map(({ comment }) => comment);
  const owner = identifyOwner(
    root.uuid,
    [...posts, ...ownComments].flatMap(({ authorId }) => authorId ?? []),
  );

  if (follows.size > 0) observer.onProgress?.({ phase: 'Reading followed users' });
  const conversation = await loadConversation(context, { owner, idols, posts, marks }, follows);

  const likes = marks.filter(({ like }) => like);
  const own = new Set(posts.map(({ key }) => key));
  const items = firstOfEach<Item>([...likes, ...replies.map(({ to }) => to)], ({ key }) => key);
  const { quotes, quoted, missing } = await loadQuotes(
    context,
    items.filter(({ key, opaque }) => !opaque && !own.has(key)),
    { owner, comments: new Set(ownComments.map(({ key }) => key)) },
  );

  const problems = problemsOf(reader);
  const gaps = [...new Set(problems.filter(({ kind }) => kind === 'unavailable').map(({ cid }) => cid))];
  const unavailable = [...new Set(reader.diagnostics.missing)].sort();
  const blog: Blog = {
    ...{ root, icon, banner, posts, likes, quotes, gaps },
    bodyOf: (post) => loader.bodyOf(post),
    threads: threadsOf(
      posts,
      replies.map(({ to, comment }): Answer => [to.key, comment]),
      conversation.answers,
    ),
    likers: conversation.likers,
    replies: inOrderOfTime(replies, ({ comment }) => comment.time),
    following: idols
      .map(({ id, nickname }) => conversation.people.get(id) ?? { id, name: nickname, icon: undefined })
      .reverse(),
    facts: { ...conversation.facts, unavailable, quoted },
  };
  const warnings = [
    ...new Set([...reader.diagnostics.warnings, ...unmatchedWarnings(settings.hide, reader.diagnostics.hidden)]),
  ].sort();
  return {
    blog,
    problems,
    warnings,
    missing: [...unavailable, ...conversation.missing, ...missing],
    isComplete: gaps.length === 0 && conversation.complete,
  };
}
