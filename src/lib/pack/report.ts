import { MARKDOWN } from '../names/source.ts';
import { groupBy, uniqueBy } from '../support/collections.ts';
import type { Code, Diagnostic, FileLine } from '../support/diagnostics.ts';
import { MalformedError, pinpressError } from '../support/errors.ts';
import { counted, groupDigits } from '../support/text.ts';

/** Each kind of skip, and its words. A generator may have words of its own for one. */
const SKIPS = [
  ['skipped-hidden', 'hidden'],
  ['skipped-packages', 'installed packages'],
  ['skipped-built-site', 'a site that pinpress built'],
  ['skipped-symlink', 'a link that does not lead to a file in the folder'],
  ['skipped-duplicate-name', 'a second file of this name, in another Unicode form'],
  ['skipped-draft', 'a draft'],
  ['skipped-private', 'private'],
  ['skipped-unclear-draft-mark', 'its draft mark is neither true nor false'],
  ['skipped-misspelt-draft-mark', 'it may have a misspelt draft mark'],
  ['skipped-unmarked', 'it lacks "publish: true"'],
  ['skipped-excluded', "excluded by the site generator's settings"],
  ['skipped-computed-exclusions', 'it may be private'],
  ['skipped-outside-content', 'outside the content folder'],
  ['skipped-no-page', 'it has no page'],
  ['skipped-incomplete', 'it lacks what its generator asks of a post'],
  ['skipped-part-of-post', 'part of a page bundle'],
  ['skipped-list-page', "a section's own page"],
  ['skipped-template', 'a template'],
  ['skipped-generator-file', "one of the site generator's own files"],
  ['skipped-repository-document', "one of the repository's own documents"],
  ['skipped-other-format', 'not Markdown; convert it to a .md file to keep it'],
  ['skipped-empty', 'empty'],
] as const satisfies [Code, string][];
const SKIP_WORDS = new Map<Code, string>(SKIPS);

/** The codes with which reading a file fails. Such a file is left out and also warned of. */
const UNREADABLE_CODES: Code[] = [
  'skipped-bad-front-matter',
  'skipped-bad-encoding',
  'skipped-too-long',
  'skipped-maybe-draft',
  'skipped-unclear-settings',
];
/** What those have in common. */
const UNREADABLE = 'it cannot be read';

/** Why a file is left out, or what could not be carried over as it was. */
export interface Cause {
  code: Code;
  reason: string;
  /** Warnings of one code are summed up in one line for each topic. */
  topic?: string | undefined;
  /** These two lead to its line: keys of the front matter, or text as it may be written. The likeliest is first. */
  keys?: string[];
  quotes?: string[];
}

/** A cause, and where it is. */
export interface Finding extends Omit<Cause, 'keys' | 'quotes'>, FileLine {
  file: string;
}

export type WarnOfCause = (warning: Cause) => void;
export type WarnOfFile = (warning: Finding) => void;

/** A file that was left out, as a report lists it. */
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

export function leftOut(code: (typeof SKIPS)[number][0], ownWords?: string): Cause {
  return { code, reason: ownWords ?? (SKIP_WORDS.get(code) as string) };
}

export const isSkip = ({ code }: { code: Code }): boolean => code.startsWith('skipped-');
export const isUnreadable = ({ code }: { code: Code }): boolean => UNREADABLE_CODES.includes(code);

/** The line on which `part` first stands in `text`. */
export function lineOf(text: string, part: string): number | undefined {
  const at = text.indexOf(part);
  return at < 0 ? undefined : text.slice(0, at).split('\n').length;
}

export function toFileIssue({ code, file, reason }: Finding): FileIssue {
  return { file, reason, ...(isUnreadable({ code }) && { cause: UNREADABLE }) };
}

export function toDiagnostic({ code, file, line, reason }: Finding): Diagnostic {
  const isOnlySkip = isSkip({ code }) && !isUnreadable({ code });
  return {
    code,
    file,
    ...(line && { line }),
    message: isOnlySkip ? `Skipped (${reason}): ${file}` : `${file}: ${reason}.`,
  };
}

/** A report's skipped files, with the codes that its diagnostics give them. */
export function skipsIn({ skipped, diagnostics }: { skipped: FileIssue[]; diagnostics: Diagnostic[] }): Finding[] {
  const codes = new Map(diagnostics.filter(isSkip).map(({ file, code }) => [file, code]));
  return skipped.map(({ file, reason }) => ({ code: codes.get(file) as Code, file, reason }));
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

/** One line for each cause, with a count and an example. Files share a line where its words are true of them all. */
export function describeSkipped(skipped: Finding[]): string[] {
  const causeOf = ({ code, reason }: Finding): string => {
    if (isUnreadable({ code })) return UNREADABLE;
    return code === 'skipped-misspelt-draft-mark' ? code : `${code} ${reason}`;
  };
  return [...groupBy(skipped.map((skip) => [causeOf(skip), skip])).values()].map((skips) => {
    const { file, reason, cause } = toFileIssue(skips[0] as Finding);
    if (skips.length === 1) return `Skipped (${reason}): ${file}`;
    return `Skipped (${cause ?? reason}): ${counted(skips.length, 'file')}, such as ${file}`;
  });
}

/** Leaves out what a warning has named, and dot files that are not writing. */
export function worthTelling(skipped: Finding[]): Finding[] {
  return skipped.filter((skip) => !isUnreadable(skip) && (skip.code !== 'skipped-hidden' || MARKDOWN.test(skip.file)));
}

/** Each cause in one line, and the warnings that the line stands for. */
export function groupWarnings(warnings: Finding[]): { summary: string; members: Diagnostic[] }[] {
  const groups = groupBy(warnings.map((warning) => [`${warning.code} ${warning.topic ?? ''}`, toDiagnostic(warning)]));
  return [...groups.values()].map((group) => {
    const members = uniqueBy(group, ({ message }) => message);
    const rest = members.length > 1 ? ` (${groupDigits(members.length - 1)} more like this)` : '';
    return { summary: members[0]?.message + rest, members };
  });
}

const MAX_LISTED = 20;

/** Stops the run, naming the files at fault. */
export function refuse(faults: Finding[]): never {
  const lines = faults.slice(0, MAX_LISTED).map(({ file, reason }) => `\n  ${file}: ${reason}`);
  const rest = faults.length > MAX_LISTED ? `\n  and ${faults.length - MAX_LISTED} more` : '';
  throw pinpressError(
    'cannot-pack',
    `${counted(faults.length, 'file')} cannot be packed without guessing, so nothing was written:${lines.join('')}${rest}`,
    'An archive is public for ever; put these right and run the command again.',
    { diagnostics: faults.map(toDiagnostic) },
  );
}

/** Records why `file` is at fault, so that one run names all such files. */
export async function collectFault<T>(faults: Finding[], file: string, work: Promise<T>): Promise<T | null> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    faults.push({ code: error.code, file, line: error.line, reason: error.message });
    return null;
  }
}
