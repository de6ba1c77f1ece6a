import type { Idol } from '../../archive/lists.ts';
import { type CommentRef, type Mark, readMarks } from '../../archive/marks.ts';
import { emptyNotes, type Notes, type Reader } from '../../archive/reader.ts';
import { readRoot } from '../../archive/root.ts';
import type { Ref } from '../../archive/schemas.ts';
import type { Image } from '../../content/media/types.ts';
import { mapParallel, withDeadline } from '../../support/concurrency.ts';
import { PinpressError } from '../../support/errors.ts';
import { pastLimit } from '../../support/limits.ts';
import { milliseconds } from '../../support/settings.ts';
import { counted, truncate } from '../../support/text.ts';
import type { Person, Post } from './blog.ts';
import { type Answer, groupBy, loadComment } from './comments.ts';
import { type LoadContext, USERS_AT_ONCE } from './context.ts';

/** For each followed user, the roots to try: the current one, then the last one that was read whole. */
export type FollowRoots = ReadonlyMap<string, string[]>;

interface Friend {
  idol: Idol;
  root: string;
  nickname: string;
  icon: Ref | undefined;
  marks: Mark[];
  /** How many items were skipped as malformed. */
  faults: number;
}

export interface Conversation {
  people: Map<string, Person>;
  answers: Answer[];
  likers: Map<string, Person[]>;
  roots: Record<string, string>;
  /** False where something may be readable next time. */
  complete: boolean;
}

const COMMENTS_AT_ONCE = 8;
const MAX_NAME = 100;

export async function loadImage(
  { library, hidden }: LoadContext,
  reader: Reader,
  ref: Ref | undefined,
  use: Image['use'],
): Promise<Image | undefined> {
  const media = ref && !hidden.has(ref.key) ? await library.describe(reader, ref.cid, 'image', use) : undefined;
  return media?.kind === 'image' ? media : undefined;
}

/** Gives `work` a reader that is bounded in time and bytes, and whose problems are not the owner's. */
function bounded<T>(
  { reader, settings, replay }: LoadContext,
  work: (reader: Reader, notes: Notes) => Promise<T>,
): Promise<T> {
  const notes = emptyNotes();
  const allowance = replay ? undefined : { bytes: settings.limits.followBytes };
  const time = replay ? Number.POSITIVE_INFINITY : milliseconds(settings.followTimeout);
  return withDeadline(time, [reader.context.signal], (deadline) =>
    work(reader.with({ deadline, allowance, optional: !replay, onGap: () => {} }, notes), notes),
  );
}

/** A user's marks count whole or not at all, so that their root alone says what was read. Gives why not, as text. */
async function readAtRoot(context: LoadContext, idol: Idol, root: string): Promise<Friend | string> {
  try {
    return await bounded(context, async (reader, notes) => {
      const { nickname, icon, marks: map } = await readRoot(reader, root);
      const marks = [...(await readMarks(reader, map)).values()];
      const gap = notes.problems.find(({ kind }) => kind === 'unavailable');
      if (gap) throw new PinpressError(`${gap.cid}: ${gap.message}`);
      return { idol, root, nickname, icon, marks, faults: notes.problems.length };
    });
  } catch (error) {
    if (!(error instanceof PinpressError) || context.replay) throw error;
    return error.message.replace(/\.$/, '');
  }
}

const sayings = ({ marks }: Friend): number =>
  marks.reduce((sum, { like, comments }) => sum + Number(like) + comments.length, 0);

/** The last known root stands in where the current one cannot be read, or has lost something to new damage. */
async function readFriend(context: LoadContext, idol: Idol, [root, lastRoot]: string[]): Promise<Friend | undefined> {
  if (!root) return undefined;
  const read = await readAtRoot(context, idol, root);
  const current = typeof read === 'string' ? undefined : read;
  if (current?.faults === 0) return current;
  const last = lastRoot && (await readAtRoot(context, idol, lastRoot));
  const fallsBack =
    typeof last === 'object' && (!current || (current.faults > last.faults && sayings(current) < sayings(last)));
  const cause = current ? `${counted(current.faults, 'malformed item')} skipped` : read;
  const outcome = fallsBack ? ' Their last known comments stay.' : current ? '' : ' Their comments are not shown.';
  context.reader.notes.warnings.push(`Followed user ${idol.nickname || idol.id}: ${cause}.${outcome}`);
  return fallsBack ? last : current;
}

/** The owner's posts, and every comment that hangs from one, however indirectly. */
function itemsInConversation(posts: Post[], marks: Mark[], hidden: ReadonlySet<string>): Set<string> {
  const byItem = groupBy(marks.map((mark) => [mark.key, mark]));
  const items = new Set(posts.map(({ key }) => key));
  for (const item of items) {
    for (const { key } of byItem.get(item)?.flatMap(({ comments }) => comments) ?? [])
      if (!hidden.has(key)) items.add(key);
  }
  return items;
}

export async function loadConversation(
  context: LoadContext,
  idols: Idol[],
  roots: FollowRoots,
  posts: Post[],
  ownMarks: Mark[],
): Promise<Conversation> {
  const { notes, limits } = context.reader;
  const read = await mapParallel(idols, USERS_AT_ONCE, (idol) => readFriend(context, idol, roots.get(idol.id) ?? []));
  const friends = read.filter((friend) => friend !== undefined);
  const items = itemsInConversation(posts, [...ownMarks, ...friends.flatMap(({ marks }) => marks)], context.hidden);
  let complete = idols.every(({ id }, index) => read[index]?.root === roots.get(id)?.[0]);

  const voices = await mapParallel(friends, USERS_AT_ONCE, (friend) =>
    bounded(context, async (reader, own) => {
      const name = truncate(friend.nickname || friend.idol.nickname, MAX_NAME);
      const marks = friend.marks.filter(({ key }) => items.has(key));
      const refs = marks.flatMap(({ key, comments }) =>
        comments.toReversed().map((ref): [string, CommentRef] => [key, ref]),
      );
      const shown = refs.filter(([, { key }]) => items.has(key)).slice(-limits.followComments);
      const [icon, comments] = await Promise.all([
        loadImage(context, reader, friend.icon, 'icon'),
        mapParallel(shown, COMMENTS_AT_ONCE, ([, ref]) => loadComment(context, reader, ref)),
      ]);
      const author: Person = { id: friend.idol.id, name, icon };
      const faults = own.problems.map(({ cid, message }) => `${cid}: ${message}`);
      if (refs.length > limits.followComments)
        faults.unshift(pastLimit('there are too many comments', 'followComments', limits));
      if (faults.length > 0)
        notes.warnings.push(
          `Followed user ${name || author.id}: ${counted(faults.length, 'item')} not shown; ${faults[0]}.`,
        );
      for (const cid of own.missing) notes.missing.push(cid);
      complete &&= own.missing.length === 0;
      const answers = shown.flatMap(([item], index): Answer[] =>
        comments[index] ? [[item, { ...comments[index], author }]] : [],
      );
      return {
        author,
        answers,
        likes: marks.filter(({ like }) => like).map(({ key }): [string, Person] => [key, author]),
      };
    }),
  );
  return {
    people: new Map(voices.map(({ author }) => [author.id, author])),
    answers: voices.flatMap(({ answers }) => answers),
    likers: groupBy(voices.flatMap(({ likes }) => likes)),
    roots: Object.fromEntries(friends.map(({ idol, root }) => [idol.id, root])),
    complete,
  };
}
