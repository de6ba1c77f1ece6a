import { type FolderReport, UNREADABLE } from '../pack/report.ts';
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
export function issuesOf(folder: FolderReport | undefined, warnings: string[]): Omit<Status, 'edition'> {
  const unreadable = folder?.skipped.filter(({ cause }) => cause === UNREADABLE) ?? [];
  const isOther = (warning: string): boolean => !unreadable.some(({ file }) => warning.startsWith(`${file}: `));
  const others = warnings.filter((warning) => isOther(warning) && !warning.startsWith('Skipped ('));
  return {
    faults: unreadable.map(({ file, reason }) => ({
      message: `${file}: ${reason}.`,
      remedy: 'Correct the file and save it. Until then it is left out of the site.',
    })),
    warnings: others,
  };
}
