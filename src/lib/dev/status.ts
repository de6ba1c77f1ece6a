import { isSkip, isUnreadable } from '../pack/report.ts';
import type { Diagnostic } from '../support/diagnostics.ts';
import { describeProblem, explainDiskFault, messageOf, PinpressError, problemsToList } from '../support/errors.ts';

export interface Fault {
  message: string;
  remedy: string | undefined;
}

/** What every open page is told. */
export interface Status {
  /** Differs whenever the pages do. Empty until a build has succeeded. */
  edition: string;
  faults: Fault[];
  warnings: string[];
}

const MAX_LISTED = 50;

export function faultOf(thrown: unknown): Fault {
  const error = explainDiskFault(thrown);
  if (!(error instanceof PinpressError))
    return { message: messageOf(error), remedy: 'Save a file to try again. If that fails too, please report it.' };
  const lines = [error.message, ...problemsToList(error).slice(0, MAX_LISTED).map(describeProblem)];
  return { message: lines.join('\n'), remedy: error.remedy };
}

/** A build goes on without a file that it cannot read, but whoever has just saved that file must be told. */
export function issuesOf(diagnostics: Diagnostic[]): Omit<Status, 'edition'> {
  const remedy = 'Correct the file and save it. Until then it is left out of the site.';
  return {
    faults: diagnostics.filter(isUnreadable).map(({ message }) => ({ message, remedy })),
    warnings: diagnostics.filter((diagnostic) => !isSkip(diagnostic)).map(({ message }) => message),
  };
}
