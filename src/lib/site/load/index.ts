import type { Idol } from '../../archive/lists.ts';
import { readPosts } from '../../archive/lists.ts';
import type { Mark } from '../../archive/marks.ts';
import { readMarks } from '../../archive/marks.ts';
import type { Reader } from '../../archive/reader.ts';
import type { Root } from '../../archive/root.ts';
import { uniqueBy } from '../../support/collections.ts';
import { mapParallel } from '../../support/concurrency.ts';
import type { Diagnostic } from '../../support/diagnostics.ts';
import { type Problem, pinpressError } from '../../support/errors.ts';
import { compareText, counted } from '../../support/text.ts';
import type { Blog, Item, Person, Post } from './blog.ts';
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
  warnings: Diagnostic[];
  /** Optional files that no source had. */
  missing: string[];
  /** False where another try could give more without anything else changing. */
  isComplete: boolean;
}

/** Each once, in an order that does not depend on which answer came first. */
function inFixedOrder<T>(found: T[], textOf: (item: T) => string): T[] {
  return uniqueBy(found, textOf).sort((a, b) => compareText(textOf(a), textOf(b)));
}

const problemsOf = (reader: Reader): Problem[] =>
  inFixedOrder(reader.findings.problems, ({ cid, message }) => `${cid} ${message}`);

function refuseGaps(reader: Reader): void {
  const problems = problemsOf(reader);
  const gaps = problems.filter(({ kind }) => kind === 'unavailable');
  if (gaps.length === 0) return;
  throw pinpressError(
    'unavailable',
    `${counted(gaps.length, 'item')} of the archive could not be fetched, so nothing was written.`,
    'Try again, or add a source that has the content with --from. To go on without it, pass --allow-missing.',
    { problems },
  );
}

async function loadPosts(context: LoadContext, root: Root, loader: PostLoader, onPost?: PostListener): Promise<Post[]> {
  const refs = (await readPosts(context.reader, root.posts)).filter(({ key }) => !context.reader.hides(key)).reverse();
  const bodyOf = loader.bodyOf.bind(loader);
  const posts: Post[] = [];
  let done = 0;
  await loader.load(refs, (post, isNew) => {
    if (post) posts.push(post);
    onPost?.(post, refs.length, bodyOf);
    done++;
    // To report a remembered post would take longer than to recall it.
    if (isNew || done === refs.length)
      context.observer.onProgress?.({ phase: 'Reading posts', done, total: refs.length });
  });
  return posts;
}

/** The owner's marks, and their comments with the item that each answers, in the order written. */
async function loadOwnMarks(context: LoadContext, root: Root): Promise<{ marks: Mark[]; replies: Blog['replies'] }> {
  const { reader, effort } = context;
  const marks = [...(await readMarks(reader, root.marks)).values()].filter(({ key }) => !reader.hides(key));
  const placed = marks.flatMap((mark) => mark.comments.toReversed().map((ref) => ({ to: mark, ref })));
  const visible = placed.filter(({ ref }) => !reader.hides(ref.key));
  const replies = await mapParallel(visible, effort.concurrency, async ({ to, ref }) => {
    const comment = await loadComment(context, ref);
    return comment ? [{ to, comment }] : [];
  });
  return { marks, replies: replies.flat() };
}

/** The liked and answered items that are not posts of this blog, and so must be looked up. */
function itemsElsewhere(items: Item[], posts: Post[]): Item[] {
  if (items.length === 0) return [];
  const postKeys = new Set(posts.map(({ key }) => key));
  return uniqueBy(items, ({ key }) => key).filter(({ key, opaque }) => !opaque && !postKeys.has(key));
}

/** Reads all that the site will show. The owner's content comes first, as nothing else matters if that has gaps. */
export async function loadBlog(
  reader: Reader,
  { root, rootFindings, follows }: SiteRoots,
  options: LoadOptions,
  onPost?: PostListener,
): Promise<Loaded> {
  const { settings, effort, observer } = options;
  const { findings } = reader;
  findings.add(rootFindings);
  const context: LoadContext = { ...options, reader, blogLanguage: root.site.language };
  const loader = new PostLoader(context);

  observer.onProgress?.({ phase: 'Reading posts' });
  const posts = await loadPosts(context, root, loader, onPost);
  const icon = await loadImage(context, reader, root.icon, 'icon');
  const banner = await loadImage(context, reader, root.banner, 'photo');
  const idols = await visibleIdols(reader, root);
  if (root.marks) observer.onProgress?.({ phase: 'Reading likes and comments' });
  const { marks, replies } = await loadOwnMarks(context, root);
  if (!effort.allowMissing) refuseGaps(reader);

  const comments = replies.map(({ comment }) => comment);
  const authorIds = [...posts, ...comments].map(({ authorId }) => authorId).filter((id) => id !== undefined);
  const owner = identifyOwner(root.uuid, authorIds);
  if (follows.size > 0) observer.onProgress?.({ phase: 'Reading followed users' });
  const conversation = await loadConversation(context, { owner, idols, posts, marks }, follows);

  const likes = marks.filter(({ like }) => like);
  const toQuote = itemsElsewhere([...likes, ...replies.map(({ to }) => to)], posts);
  const commentKeys = new Set(comments.map(({ key }) => key));
  const { quotes, quoted, missing } = await loadQuotes(context, toQuote, { owner, comments: commentKeys });

  const gaps = [...new Set(findings.unavailable.map(({ cid }) => cid))].sort();
  const unavailable = [...new Set(findings.missing)].sort();
  const ownAnswers = replies.map(({ to, comment }): Answer => [to.key, comment]);
  const personOf = ({ id, nickname }: Idol): Person =>
    conversation.people.get(id) ?? { id, name: nickname, icon: undefined };
  const blog: Blog = {
    root,
    icon,
    banner,
    posts: posts.filter(({ role }) => !role),
    inOrder: posts,
    standalone: posts.filter(({ role }) => role),
    likes,
    quotes,
    gaps,
    bodyOf: (post) => loader.bodyOf(post),
    threads: threadsOf(posts, ownAnswers, conversation.answers),
    likers: conversation.likers,
    replies: inOrderOfTime(replies, ({ comment }) => comment.time),
    following: idols.map(personOf).reverse(),
    facts: { ...conversation.facts, unavailable, quoted },
  };
  const warnings = [...findings.warnings, ...unmatchedWarnings(settings.hide, findings.hidden)];
  return {
    blog,
    problems: problemsOf(reader),
    warnings: inFixedOrder(warnings, ({ message, file }) => `${message}\0${file}`),
    missing: [...unavailable, ...conversation.missing, ...missing],
    isComplete: gaps.length === 0 && conversation.complete,
  };
}
