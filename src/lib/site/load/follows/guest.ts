// The rule for followed users: whatever one's archive holds, the build succeeds, the owner's posts are whole, and what
// that user adds stays within `limits.follow…`. So each is read with readers that share no outcome with the owner's,
// every cost is counted, and any failure becomes a warning. docs/security.md states the bounds.

import { Allowance } from '../../../archive/allowance.ts';
import { Reader } from '../../../archive/reader.ts';
import type { Limits } from '../../../config/limits.ts';
import { pastLimit, strangerLimits } from '../../../config/limits.ts';
import { milliseconds } from '../../../config/settings.ts';
import { Store } from '../../../storage/store.ts';
import { withDeadline } from '../../../support/concurrency.ts';
import { isDiskFault, messageOf } from '../../../support/errors.ts';
import { oneLine, printable, truncate } from '../../../support/text.ts';
import type { LoadContext } from '../context.ts';
import { UNAVAILABLE_IN_RECORD } from '../context.ts';

const MAX_CAUSE = 400;

/** One step of reading one followed user. */
export interface GuestStep {
  /** A reader with findings of its own. It adds each block that it reads to `blocks`, if the archive is being gathered. */
  reader(allowance: Allowance | undefined, blocks: string[]): Reader;
}

/** Runs `work` under the time limit of one step. `unavailable` are the files that a recorded build lacked. */
export function asGuest<T>(
  { reader, effort, replay }: LoadContext,
  unavailable: string[],
  work: (step: GuestStep) => Promise<T>,
): Promise<T> {
  const isGathering = reader.context.onFile !== undefined;
  const limits = strangerLimits(reader.limits);
  // A copy, so that what this user could not get in time is lost to nobody else.
  const knownUnavailable = new Map(reader.context.knownUnavailable);
  for (const cid of unavailable) knownUnavailable.set(cid, UNAVAILABLE_IN_RECORD);
  const timeMs = replay ? Number.POSITIVE_INFINITY : milliseconds(effort.followTimeout);

  return withDeadline(timeMs, [reader.context.signal], (deadline) =>
    work({
      reader: (allowance, blocks) =>
        new Reader(
          {
            ...reader.context,
            limits,
            knownUnavailable,
            // A backup takes just the blocks that were read: a file that is only named may be of any size.
            onFile: undefined,
            onBlock: isGathering ? (block) => blocks.push(block) : undefined,
            memo: isGathering ? new Store() : reader.context.memo,
            scope: 'guest:',
          },
          { deadline, allowance, optional: !replay },
        ),
    }),
  );
}

/** What may be read of one followed user's root and marks. */
export function marksAllowance(limits: Limits): Allowance {
  return Allowance.of(limits.followBytes, pastLimit('there is too much to read', 'followBytes', limits));
}

/** Why something of a followed user's failed, for a warning. Throws what is not their doing: a stop, or a full disk. */
export function causeOfFailure(error: unknown, signal: AbortSignal | undefined): string {
  signal?.throwIfAborted();
  if (isDiskFault(error)) throw error;
  return truncate(oneLine(printable(messageOf(error).slice(0, MAX_CAUSE * 2))), MAX_CAUSE).replace(/\.$/, '');
}
