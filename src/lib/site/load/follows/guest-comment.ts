import { Allowance } from '../../../archive/allowance.ts';
import type { Findings } from '../../../archive/findings.ts';
import type { CommentRef } from '../../../archive/marks.ts';
import { memoize } from '../../../archive/memoize.ts';
import type { Reader } from '../../../archive/reader.ts';
import { type Limits, pastLimit } from '../../../config/limits.ts';
import { ROOT } from '../../../content/html.ts';
import { canonicalId } from '../../../ipfs/peer-id.ts';
import { fingerprint } from '../../../support/hash.ts';
import type { Comment } from '../blog.ts';
import { readAsArticle, renderComment } from '../comments.ts';
import type { LoadContext } from '../context.ts';
import type { Owner } from '../owner.ts';
import { causeOfFailure, type GuestStep } from './guest.ts';

/** What one comment of a followed user's came to. It depends on that comment alone, and so can be remembered. */
interface Outcome {
  comment?: Comment | undefined;
  /** It is by the owner, who may have deleted it, or by someone hidden. It counts as if no source had it. */
  isRefused?: true;
  /** Counts against `limits.followTextBytes`. */
  textCost: number;
  /** Counts against `limits.followBytes`. */
  fileCost: number;
}

export interface GuestComment extends Outcome {
  findings: Findings;
  /** What a backup needs to read this again. */
  blocks: string[];
}

export interface CommentRequest {
  ref: CommentRef;
  userId: string;
  owner: Owner;
  withFiles: boolean;
}

const MAX_ARTICLE_BYTES = 128 * 1024;
/** Parser steps for each character, so that the time spent on a user's texts is in proportion to their size. */
const WORK_PER_BYTE = 5000;
/** A text that is slow to render counts as a longer one. */
const STEPS_PER_BYTE_OF_COST = 100;
/** More than the theme's markup around a comment, a like or an attachment. */
export const MARKUP_BYTES = 1024;
/** The most that one character becomes in a page, as `&quot;` does. */
export const ESCAPED_BYTES = 6;
const LONGEST_ROOT = '../../../../';

/** What the files of one comment, or an icon, may cost. */
export const fileShare = (limits: Limits): number => limits.followBytes / 4;

export function fileAllowance(limits: Limits, bytes = fileShare(limits)): Allowance {
  return Allowance.of(bytes, pastLimit('their files are too large', 'followBytes', limits));
}

/** At least as many bytes as the comment adds to a page. */
function bytesOnPage({ html, title, lang = '', attachments }: Comment): number {
  // A caption is also the description and the file name, and the title stands in for it.
  const captions = attachments.reduce((sum, { caption }) => sum + 3 * caption.length + title.length, 0);
  const escaped = ESCAPED_BYTES * (title.length + 2 * lang.length + captions);
  return Buffer.byteLength(html.replaceAll(ROOT, LONGEST_ROOT)) + escaped + MARKUP_BYTES * attachments.length;
}

async function readAndRender(context: LoadContext, reader: Reader, request: CommentRequest): Promise<Outcome> {
  const { ref, userId, owner, withFiles } = request;
  const { limits } = reader;
  const text = Allowance.of(MAX_ARTICLE_BYTES, `it is longer than ${MAX_ARTICLE_BYTES} bytes`);
  const files = fileAllowance(limits, withFiles ? fileShare(limits) : -1);
  const article = await reader.findings.attempt(ref.cid, 'A comment', () =>
    readAsArticle(reader.with({ allowance: text }), ref),
  );
  if (!article) return { textCost: reader.findings.missing.length > 0 ? 0 : text.spent, fileCost: 0 };

  const authorId = canonicalId(article.owner);
  if (authorId !== canonicalId(userId) && (owner.ids.includes(authorId) || reader.hides(authorId)))
    return { isRefused: true, textCost: 0, fileCost: 0 };

  let comment: Comment | undefined;
  let workCost = 0;
  const onWork = (steps: number): void => {
    workCost = Math.ceil(steps / STEPS_PER_BYTE_OF_COST);
  };
  try {
    const options = { ...context, workPerByte: WORK_PER_BYTE, onWork };
    comment = await renderComment(options, reader.with({ allowance: files }), ref, article);
  } catch (error) {
    reader.findings.malformed(ref.cid, `A comment was skipped: ${causeOfFailure(error, reader.context.signal)}`);
  }
  const textCost = Math.max(text.spent, article.content.length, workCost, comment ? bytesOnPage(comment) : 0);
  return { comment, textCost, fileCost: files.spent };
}

/** Reads and renders one comment of a followed user's, and says what that cost. */
export async function loadGuestComment(
  context: LoadContext,
  step: GuestStep,
  request: CommentRequest,
): Promise<GuestComment> {
  const { ref, userId, owner, withFiles } = request;
  const blocks: string[] = [];
  const reader = step.reader(undefined, blocks);
  const key = `comment:${ref.type}:${ref.cid}:${fingerprint([userId, owner.ids, withFiles])}`;
  const outcome = await memoize(reader, key, (own) => readAndRender(context, own, request));
  return { ...outcome, findings: reader.findings, blocks: outcome.isRefused ? [] : blocks };
}
