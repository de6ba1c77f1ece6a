import type { Code, Diagnostic, FileLine } from './diagnostics.ts';
import { oneLine } from './text.ts';

/** One item of an archive that could not be shown as its author meant. */
export interface Problem {
  cid: string;
  /** `unavailable` content may turn up later; `malformed` content never heals. */
  kind: 'unavailable' | 'malformed';
  message: string;
}

export const describeProblem = ({ cid, message }: Problem): string => `${cid}: ${message}`;

export function asDiagnostic(problem: Problem): Diagnostic {
  return { code: problem.kind, file: problem.cid, message: describeProblem(problem) };
}

/** A failure that the user can act on: the message gives the cause, `remedy` the way out. */
export class PinpressError extends Error {
  override name = 'PinpressError';
  readonly code: Code = 'error';
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly remedy: string | undefined;
  readonly problems: Problem[];
  /** Where the failure sums up faults in several files, each of those. */
  readonly diagnostics: Diagnostic[] = [];

  constructor(message: string, remedy?: string, problems: Problem[] = []) {
    super(message);
    this.remedy = remedy;
    this.problems = problems;
  }
}

/** A flag, argument or setting is wrong, so trying again unchanged cannot help. */
export class UsageError extends PinpressError {
  override name = 'UsageError';
}

/** No source gave a block that matches its CID. */
export class UnavailableError extends PinpressError {
  override name = 'UnavailableError';
  override readonly code: Code = 'unavailable';
  readonly cid: string;
  readonly reason: string;

  constructor(cid: string, reason: string) {
    super(`${cid} is unavailable (${reason})`, 'Add a source that has it with --from.');
    this.cid = cid;
    this.reason = reason;
  }
}

/** The bytes are the right ones for their CID, and are unusable or past a limit. */
export class MalformedError extends PinpressError {
  override name = 'MalformedError';
  override readonly code: Code = 'malformed';
}

type Details = FileLine & { problems?: Problem[]; diagnostics?: Diagnostic[] };
type MakeError<T> = (code: Code, message: string, remedy?: string, details?: Details) => T;

/** The constructors are public, and take no code. Our own errors are made here, so that none lacks one. */
function withCode<T extends PinpressError>(Kind: new (message: string, remedy?: string) => T): MakeError<T> {
  return (code, message, remedy, details) => Object.assign(new Kind(message, remedy), { code, ...details });
}

export const pinpressError: MakeError<PinpressError> = withCode(PinpressError);
export const usageError: MakeError<UsageError> = withCode(UsageError);
export const malformedError: MakeError<MalformedError> = withCode(MalformedError);

/** Something remembered has turned out not to hold, so the work must start again without it. */
export class StaleCacheError extends PinpressError {
  override name = 'StaleCacheError';
  override readonly code: Code = 'stale-cache';
  override readonly remedy = 'Run the command again.';
}

/** Network errors hide their useful part in `cause`. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error.cause instanceof Error && error.name === 'TypeError' ? messageOf(error.cause) : error.message;
}

/** Those that the error's own message does not show. */
export const problemsToList = ({ problems, message }: PinpressError): Problem[] =>
  problems.filter(({ cid }) => !message.includes(cid));

/** On one line, for a log. */
export function describeFailure(error: unknown): string {
  if (!(error instanceof PinpressError)) return oneLine(messageOf(error));
  const [first] = problemsToList(error);
  const example = first ? `First: ${describeProblem(first)}.` : '';
  return oneLine(`${error.message} ${example} ${error.remedy ?? ''}`);
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

const DISK_FAULTS: Record<string, { cause: string; remedy: string }> = {
  ENOSPC: { cause: 'The disk is full', remedy: 'Free some space, then run the command again.' },
  EDQUOT: { cause: 'The disk quota is used up', remedy: 'Free some space, then run the command again.' },
  EFBIG: {
    cause: 'A file is larger than this disk or process allows',
    remedy: 'Raise the limit or choose another disk.',
  },
  EROFS: { cause: 'The folder is read-only', remedy: 'Choose a writable folder (--out, --cache, --state).' },
  EACCES: {
    cause: 'Permission is denied',
    remedy: 'Fix its permissions, or choose another folder (--out, --cache, --state).',
  },
  EPERM: {
    cause: 'The operation is not permitted',
    remedy: 'Fix its permissions, or choose another folder (--out, --cache, --state).',
  },
  EBUSY: { cause: 'Another program has a file open', remedy: 'Close that program, then run the command again.' },
  ENOTDIR: { cause: 'A file stands where a folder is needed', remedy: 'Move the file, or choose another folder.' },
};

export const isDiskFault = (error: unknown): boolean => Object.hasOwn(DISK_FAULTS, errorCode(error) ?? '');

/** Words a file system fault for a person; anything else passes through. */
export function explainDiskFault(error: unknown): unknown {
  const fault = DISK_FAULTS[errorCode(error) ?? ''];
  if (!fault) return error;
  const { path } = error as NodeJS.ErrnoException;
  const message = `${fault.cause}${path ? `: ${path}` : ''} (${errorCode(error)}).`;
  return pinpressError('disk-fault', message, fault.remedy, { file: path });
}
