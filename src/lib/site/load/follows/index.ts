import type { Idol } from '../../../archive/lists.ts';
import type { Mark } from '../../../archive/marks.ts';
import type { Reader } from '../../../archive/reader.ts';
import { groupBy } from '../../../support/collections.ts';
import { mapParallel } from '../../../support/concurrency.ts';
import { counted } from '../../../support/text.ts';
import type { OutsideFacts, Person, Post } from '../blog.ts';
import type { Answer } from '../comments.ts';
import { type LoadContext, USERS_AT_ONCE } from '../context.ts';
import type { Owner } from '../owner.ts';
import type { FollowRoots } from '../roots.ts';
import { type Contribution, loadContribution } from './contribution.ts';
import { readFriend } from './friend.ts';

export interface Conversation {
  people: Map<string, Person>;
  answers: Answer[];
  likers: Map<string, Person[]>;
  facts: Pick<OutsideFacts, 'follows' | 'followGaps'>;
  /** Files that no source had. */
  missing: string[];
  /** False where something may be readable next time. */
  complete: boolean;
}

/** The owner's side of the conversation. */
export interface Host {
  owner: Owner;
  idols: Idol[];
  posts: Post[];
  marks: Mark[];
}

/** The owner's posts, and every comment that hangs from one, however indirectly. */
function itemsInConversation(reader: Reader, posts: ReadonlySet<string>, marks: Mark[]): Set<string> {
  const byItem = groupBy(marks.map((mark) => [mark.key, mark]));
  const items = new Set(posts);
  for (const item of items) {
    const comments = byItem.get(item)?.flatMap((mark) => mark.comments) ?? [];
    for (const { key } of comments) if (!reader.hides(key)) items.add(key);
  }
  return items;
}

function warningOf({ author, cuts, findings }: Contribution): string | undefined {
  const [problem] = findings.problems;
  const skipped =
    problem && `${counted(findings.problems.length, 'item')} not shown; ${problem.cid}: ${problem.message}`;
  const causes = skipped ? [...cuts, skipped] : cuts;
  return causes.length > 0 ? `Followed user ${author.name || author.id}: ${causes.join('; ')}.` : undefined;
}

/** Gathers what the followed users said about the owner's posts, under the rule in `guest.ts`. */
export async function loadConversation(context: LoadContext, host: Host, roots: FollowRoots): Promise<Conversation> {
  const { reader } = context;
  const { owner, idols } = host;
  const read = await mapParallel(idols, USERS_AT_ONCE, (idol) => readFriend(context, idol, roots.get(idol.id) ?? []));
  const friends = read.filter((friend) => friend !== undefined);
  const posts = new Set(friends.length > 0 ? host.posts.map(({ key }) => key) : []);
  const items = itemsInConversation(reader, posts, [...host.marks, ...friends.flatMap(({ marks }) => marks)]);
  const contributions = await mapParallel(friends, USERS_AT_ONCE, (friend) =>
    loadContribution(context, friend, { owner, posts, items }),
  );

  for (const contribution of contributions) {
    const message = warningOf(contribution);
    if (message) reader.findings.warnings.push({ code: 'followed-user-incomplete', message });
    for (const key of contribution.findings.hidden) reader.findings.hidden.push(key);
  }
  for (const { blocks } of [...friends, ...contributions]) for (const block of blocks) reader.context.onFile?.(block);

  const withGaps = contributions.filter(({ gaps }) => gaps.unavailable.length > 0);
  const missing = contributions.flatMap(({ findings }) => findings.missing);
  const areRootsCurrent = idols.every(({ id }, index) => read[index]?.root === roots.get(id)?.[0]);
  return {
    people: new Map(contributions.map(({ author }) => [author.id, author])),
    answers: contributions.flatMap(({ answers }) => answers),
    likers: groupBy(contributions.flatMap(({ author, liked }) => liked.map((key): [string, Person] => [key, author]))),
    facts: {
      follows: Object.fromEntries(friends.map(({ idol, root }) => [idol.id, root])),
      followGaps: Object.fromEntries(withGaps.map(({ author, gaps }) => [author.id, gaps])),
    },
    missing,
    complete: areRootsCurrent && missing.length === 0,
  };
}
