import type { Idol } from '../../../archive/lists.ts';
import { type Mark, readMarks } from '../../../archive/marks.ts';
import { readRoot } from '../../../archive/root.ts';
import type { Ref } from '../../../archive/schemas.ts';
import { pinpressError } from '../../../support/errors.ts';
import { counted } from '../../../support/text.ts';
import type { LoadContext } from '../context.ts';
import { asGuest, causeOfFailure, marksAllowance } from './guest.ts';

/** A followed user, as one of their roots has them. */
export interface Friend {
  idol: Idol;
  root: string;
  nickname: string;
  icon: Ref | undefined;
  marks: Mark[];
  /** How many items were skipped as malformed. */
  faults: number;
  /** What a backup needs to read this again. */
  blocks: string[];
}

/** A user's marks count whole or not at all, so that their root alone says what was read. Gives why not, as text. */
async function readAtRoot(context: LoadContext, idol: Idol, root: string): Promise<Friend | string> {
  const { limits, signal } = context.reader.context;
  const allowance = marksAllowance(limits);
  try {
    return await asGuest(context, [], async (step) => {
      const blocks: string[] = [];
      const reader = step.reader(allowance, blocks);
      const { nickname, icon, marks: map } = await readRoot(reader, root);
      const marks = [...(await readMarks(reader, map)).values()];
      allowance.refuseOverdraft();
      const { problems, unavailable } = reader.findings;
      const [gap] = unavailable;
      if (gap) throw pinpressError('unavailable', `${gap.cid}: ${gap.message}`, undefined, { file: gap.cid });
      return { idol, root, nickname, icon, marks, faults: problems.length, blocks };
    });
  } catch (error) {
    if (context.replay) throw error;
    return causeOfFailure(error, signal);
  }
}

function likesAndComments({ marks }: Friend): number {
  return marks.reduce((sum, { like, comments }) => sum + Number(like) + comments.length, 0);
}

function hasLostToDamage(current: Friend, last: Friend): boolean {
  return current.faults > last.faults && likesAndComments(current) < likesAndComments(last);
}

/** Reads a user's marks. The last known root stands in where the current one cannot be read, or is newly damaged. */
export async function readFriend(context: LoadContext, idol: Idol, roots: string[]): Promise<Friend | undefined> {
  const [root, lastRoot] = roots;
  if (!root) return undefined;
  const read = await readAtRoot(context, idol, root);
  const current = typeof read === 'string' ? undefined : read;
  if (current?.faults === 0) return current;

  const warn = (outcome: string): void => {
    const cause = current ? `${counted(current.faults, 'malformed item')} skipped` : read;
    const message = `Followed user ${idol.nickname || idol.id}: ${cause}.${outcome}`;
    context.reader.findings.warnings.push({ code: 'followed-user-incomplete', file: root, message });
  };
  const last = lastRoot && (await readAtRoot(context, idol, lastRoot));
  if (typeof last === 'object' && (!current || hasLostToDamage(current, last))) {
    warn(' Their last known comments stay.');
    return last;
  }
  warn(current ? '' : ' Their comments are not shown.');
  return current;
}
