import { MARKDOWN } from '../names/source.ts';
import { groupBy } from '../support/collections.ts';
import { MalformedError, PinpressError } from '../support/errors.ts';
import { counted, groupDigits } from '../support/text.ts';

/** Something that was left out of an archive, or could not be carried over as it was. */
export interface FileIssue {
  file: string;
  reason: string;
  /** What it has in common with others of its kind, where `reason` is worded for this file alone. */
  cause?: string;
}

/** What was found in a folder, and every file that was left out of it. */
export interface FolderReport {
  /** Such as `Hugo`, or `plain`. */
  generator: string;
  title: string | undefined;
  posts: number;
  pages: number;
  unlisted: number;
  oldUrls: number;
  skipped: FileIssue[];
}

/** One cause in a line, and the line of each file that it stands for. */
export interface IssueGroup {
  summary: string;
  lines: string[];
}

/** The cause of a file that is left out and also warned of. */
export const UNREADABLE = 'it cannot be read';

/** What differs from file to file: a closing list, anything in quotes or brackets, a path, a number, the plural. */
const PARTICULARS = /: .*|"[^"]*"|\([^()]*\)|(?<!\S)\S*[/.]\S+|\d[\d,]*|s\b|\b(is|are)\b/gs;

function byCause(issues: FileIssue[]): FileIssue[][] {
  const causeOf = ({ cause, reason }: FileIssue): string => cause ?? reason.replace(PARTICULARS, '');
  return [...groupBy(issues.map((issue) => [causeOf(issue), issue])).values()];
}

export function describeFound({ generator, title, posts, pages, unlisted, oldUrls }: FolderReport): string {
  const source = generator === 'plain' ? 'a folder of Markdown' : `a blog made with ${generator}`;
  const counts = [
    counted(posts, 'post'),
    pages > 0 && counted(pages, 'page'),
    unlisted > 0 && counted(unlisted, 'unlisted post'),
    oldUrls > 0 && counted(oldUrls, 'old URL'),
  ];
  return `Found ${title ? `"${title}", ` : ''}${source}: ${counts.filter(Boolean).join(', ')}.`;
}

/** One line for each cause, with a count and an example. */
export function describeSkipped(skipped: FileIssue[]): string[] {
  return byCause(skipped).map((issues) => {
    const [{ file, reason, cause }] = issues as [FileIssue];
    if (issues.length === 1) return `Skipped (${reason}): ${file}`;
    return `Skipped (${cause ?? reason}): ${counted(issues.length, 'file')}, such as ${file}`;
  });
}

/** Leaves out what a warning has named, and dot files that are not writing. */
export function worthTelling(skipped: FileIssue[]): FileIssue[] {
  return skipped.filter(
    ({ file, reason, cause }) => cause !== UNREADABLE && (reason !== 'hidden' || MARKDOWN.test(file)),
  );
}

export function groupWarnings(warnings: FileIssue[]): IssueGroup[] {
  return byCause(warnings).map((issues) => {
    const lines = [...new Set(issues.map(({ file, reason }) => `${file}: ${reason}.`))];
    const rest = lines.length > 1 ? ` (${groupDigits(lines.length - 1)} more like this)` : '';
    return { summary: lines[0] + rest, lines };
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
