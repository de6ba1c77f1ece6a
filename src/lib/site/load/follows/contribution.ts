import { Findings } from '../../../archive/findings.ts';
import type { CommentRef } from '../../../archive/marks.ts';
import { pastLimit } from '../../../config/limits.ts';
import { mapAhead } from '../../../support/concurrency.ts';
import { truncate } from '../../../support/text.ts';
import type { FollowGaps, Person } from '../blog.ts';
import type { Answer } from '../comments.ts';
import { type LoadContext, loadImage } from '../context.ts';
import type { Owner } from '../owner.ts';
import type { Friend } from './friend.ts';
import { asGuest, causeOfFailure, type GuestStep } from './guest.ts';
import type { GuestComment } from './guest-comment.ts';
import { ESCAPED_BYTES, fileAllowance, fileShare, loadGuestComment, MARKUP_BYTES } from './guest-comment.ts';

/** All that one followed user adds to the site. */
export interface Contribution {
  author: Person;
  answers: Answer[];
  /** The keys of the posts that they like. */
  liked: string[];
  findings: Findings;
  /** The limits that cut it short, as messages. */
  cuts: string[];
  gaps: FollowGaps;
  /** What a backup needs to read this again. */
  blocks: string[];
}

/** What a followed user's marks can attach to. */
export interface Subjects {
  owner: Owner;
  /** The keys of the owner's posts. */
  posts: ReadonlySet<string>;
  /** Those, and the key of every comment that hangs from one. */
  items: ReadonlySet<string>;
}

const COMMENTS_AT_ONCE = 8;
const MAX_NAME = 100;
/** A file that no source had takes a line in the site's record. */
const RECORDED_GAP_BYTES = 320;

interface LoadedAuthor extends Pick<GuestComment, 'findings' | 'blocks' | 'fileCost'> {
  author: Person;
}

async function loadAuthor(context: LoadContext, step: GuestStep, friend: Friend): Promise<LoadedAuthor> {
  const allowance = fileAllowance(context.reader.limits);
  const blocks: string[] = [];
  const reader = step.reader(allowance, blocks);
  const icon = await loadImage(context, reader, friend.icon, 'icon').catch((error): undefined => {
    reader.findings.malformed(friend.root, `An icon was skipped: ${causeOfFailure(error, reader.context.signal)}`);
  });
  const name = truncate(friend.nickname || friend.idol.nickname, MAX_NAME);
  const author: Person = { id: friend.idol.id, name, icon };
  return { author, findings: reader.findings, blocks, fileCost: allowance.spent };
}

/** Newest first, as far as marks tell: those are kept when there are too many. */
function placedComments({ marks }: Friend, { items }: Subjects): { item: string; ref: CommentRef }[] {
  return marks
    .filter(({ key }) => items.has(key))
    .reverse()
    .flatMap(({ key: item, comments }) => comments.filter(({ key }) => items.has(key)).map((ref) => ({ item, ref })));
}

/**
 * Takes a user's comments, then their likes, until a limit is reached. Comments are fetched ahead but charged in order,
 * so where that happens depends on neither the network nor the cache.
 */
export function loadContribution(context: LoadContext, friend: Friend, subjects: Subjects): Promise<Contribution> {
  const { limits } = context.reader;
  const userId = friend.idol.id;
  const recorded = Object.entries(context.replay?.followGaps ?? {}).find(([id]) => id === userId)?.[1];

  return asGuest(context, recorded?.unavailable ?? [], async (step) => {
    const icon = await loadAuthor(context, step, friend);
    const { author, blocks } = icon;
    const findings = new Findings();
    findings.add(icon.findings);
    const answers: Answer[] = [];
    const refused: string[] = [];
    const cuts: string[] = [];
    const bylineCost = MARKUP_BYTES + ESCAPED_BYTES * author.name.length;
    let textLeft = limits.followTextBytes;
    let filesLeft = limits.followBytes - icon.fileCost;
    let filesEndAt: number | undefined;

    const placed = placedComments(friend, subjects);
    if (placed.length > limits.followComments)
      cuts.push(pastLimit('there are too many comments', 'followComments', limits));
    const wanted = placed.slice(0, limits.followComments).map((placing, index) => ({ ...placing, index }));
    const load = (ref: CommentRef, withFiles: boolean) =>
      loadGuestComment(context, step, { ref, userId, owner: subjects.owner, withFiles });
    const ahead = mapAhead(wanted, COMMENTS_AT_ONCE, async (placing) => {
      const withFiles = filesEndAt === undefined;
      return { ...placing, withFiles, loaded: await load(placing.ref, withFiles) };
    });

    for await (const { item, ref, index, withFiles, loaded: early } of ahead) {
      // A build that got part of a file spent more than its replay will, so the replay goes by the record.
      if (filesLeft < fileShare(limits) || index === recorded?.filesEndAt) filesEndAt ??= index;
      const loaded = withFiles && filesEndAt !== undefined ? await load(ref, false) : early;
      findings.add(loaded.findings);
      for (const block of loaded.blocks) blocks.push(block);
      if (loaded.isRefused) refused.push(ref.cid);
      filesLeft -= loaded.fileCost;
      textLeft -= bylineCost + loaded.textCost + RECORDED_GAP_BYTES * loaded.findings.missing.length;
      if (textLeft < 0) break;
      if (loaded.comment) answers.push([item, { ...loaded.comment, author }]);
    }

    const likes = friend.marks.filter(({ key, like }) => like && subjects.posts.has(key)).map(({ key }) => key);
    const liked = likes.reverse().slice(0, Math.max(0, Math.floor(textLeft / bylineCost)));
    if (textLeft < 0 || liked.length < likes.length)
      cuts.push(pastLimit('their comments and likes would add too much to the site', 'followTextBytes', limits));
    const unavailable = [...new Set([...findings.missing, ...refused])].sort();
    return { author, answers: answers.reverse(), liked, findings, cuts, gaps: { unavailable, filesEndAt }, blocks };
  });
}
