import { MalformedError, PinpressError } from '../support/errors.ts';
import { counted } from '../support/text.ts';

/** Something that was left out of an archive, or could not be carried over as it was. */
export interface FileIssue {
  file: string;
  reason: string;
  /** What it has in common with others of its kind, where `reason` is worded for this file alone. */
  cause?: string;
}

/** One line for each reason, naming the first few files. */
export function describeSkipped(skipped: FileIssue[]): string[] {
  return [...new Set(skipped.map(({ reason }) => reason))].map((reason) => {
    const files = skipped.filter((issue) => issue.reason === reason).map(({ file }) => file);
    const rest = files.length > 5 ? ` and ${files.length - 5} more` : '';
    return `Skipped (${reason}): ${files.slice(0, 5).join(', ')}${rest}`;
  });
}

const MAX_LISTED = 20;

/** Stops the run, naming the files at fault. */
export function refuse(faults: FileIssue[]): never {
  const lines = faults.slice(0, MAX_LISTED).map(({ file, reason }) => `\n  ${file}: ${reason}`);
  const rest = faults.length > MAX_LISTED ? `\n  and ${faults.length - MAX_LISTED} more` : '';
  throw new PinpressError(
    `${counted(faults.length, 'file')} cannot be packed without guessing, so nothing was written:${lines.join('')}${rest}`,
    'An archive is public for ever; put these right and run the command again.',
  );
}

/** Records why `file` is at fault, so that one run names all such files. */
export async function collectFault<T>(faults: FileIssue[], file: string, work: Promise<T>): Promise<T | null> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    faults.push({ file, reason: error.message });
    return null;
  }
}
