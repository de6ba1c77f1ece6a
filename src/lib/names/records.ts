// Which of an IPNS name's records stands: the one just found, or the one remembered.
import * as z from 'zod';
import type { Diagnostic } from '../support/diagnostics.ts';
import type { IpnsAnswer } from './ipns.ts';

const sequence = z.string().regex(/^\d+$/);

/** Times are in milliseconds since 1970. */
export const seenRecordSchema = z.object({
  sequence,
  value: z.string(),
  expires: z.number().optional(),
  /** Since when every answer has had a lower sequence. */
  staleSince: z.number().optional(),
  /** The record that was given up for a lower one. Caches may serve it until it expires. */
  abandoned: z.object({ sequence, value: z.string(), expires: z.number().optional() }).optional(),
});

export type SeenRecord = z.output<typeof seenRecordSchema>;

/** The newest signed record seen for each IPNS name. */
export type Records = Record<string, SeenRecord>;

export interface Verdict {
  record: SeenRecord;
  /** Its message completes a sentence that starts with the name. */
  warning?: Diagnostic;
}

const stale = (message: string): Diagnostic => ({ code: 'stale-answer', message });

/** Far longer than a cache takes to catch up. */
const LASTING_MS = 24 * 3_600_000;

function isAbandoned(answer: IpnsAnswer, seen: SeenRecord | undefined): boolean {
  const abandoned = seen?.abandoned;
  if (!abandoned || answer.sequence !== abandoned.sequence || answer.value !== abandoned.value) return false;
  // Signed anew, it is the owner's latest word after all.
  return (answer.expires ?? 0) <= (abandoned.expires ?? Infinity);
}

function higherOf(first: IpnsAnswer, second: IpnsAnswer): IpnsAnswer {
  if (first.sequence === second.sequence) return longerLivedOf(first, second);
  return BigInt(second.sequence ?? -1) > BigInt(first.sequence ?? -1) ? second : first;
}

function longerLivedOf(first: IpnsAnswer, second: IpnsAnswer): IpnsAnswer {
  return (second.expires ?? 0) > (first.expires ?? 0) ? second : first;
}

/** The highest sequence; or, where sequences are not to be trusted, the record that was most likely signed last. */
export function bestAnswer(answers: IpnsAnswer[], seen: SeenRecord | undefined, acceptsOlder: boolean): IpnsAnswer {
  const current = answers.filter((answer) => !isAbandoned(answer, seen));
  return (current.length > 0 ? current : answers).reduce(acceptsOlder ? longerLivedOf : higherOf);
}

/** What suggests that the owner began counting again. A record does not say when it was signed, so nothing proves it. */
function signOfRestart(answer: IpnsAnswer, seen: SeenRecord, now: number): string | undefined {
  if (seen.expires !== undefined && (answer.expires ?? 0) > seen.expires) return 'yet that record expires later';
  if (now - (seen.staleSince ?? now) >= LASTING_MS) return 'and has been behind for over a day';
  return undefined;
}

/** Keeps a name from going back to a lower sequence, unless the user accepts that. */
export function judgeRecord(
  answer: IpnsAnswer & { sequence: string },
  seen: SeenRecord | undefined,
  acceptsOlder: boolean,
  now = Date.now(),
): Verdict {
  if (!seen) return { record: answer };
  if (isAbandoned(answer, seen))
    return {
      record: seen,
      warning: stale('gave the record from before its sequence restarted, so the newer root stays.'),
    };
  if (BigInt(answer.sequence) >= BigInt(seen.sequence)) {
    const isSame = answer.sequence === seen.sequence && answer.value === seen.value;
    const expires = isSame ? Math.max(answer.expires ?? 0, seen.expires ?? 0) : answer.expires;
    return { record: { ...answer, expires, abandoned: seen.abandoned } };
  }

  const sequences = `sequence ${answer.sequence}, after ${seen.sequence}`;
  if (acceptsOlder) {
    const abandoned = { sequence: seen.sequence, value: seen.value, expires: seen.expires };
    const message = `gave an older record (${sequences}), which is accepted.`;
    return { record: { ...answer, abandoned }, warning: { code: 'older-record-accepted', message } };
  }
  const sign = signOfRestart(answer, seen, now);
  const warning = sign
    ? `gave ${sequences}, ${sign}: its owner seems to have restarted the sequence, as a restored key does. The site stays on the earlier root until you run once with --accept-older-record.`
    : `gave a stale answer (${sequences}), so the newer root stays. If its owner restored their key, run once with --accept-older-record.`;
  return { record: { ...seen, staleSince: seen.staleSince ?? now }, warning: stale(warning) };
}
