import fs from 'node:fs';
import path from 'node:path';
import * as z from 'zod';
import type { Setup } from '../session/setup.ts';
import type { Warn } from '../support/diagnostics.ts';
import { describeFailure, explainDiskFault, messageOf, usageError } from '../support/errors.ts';
import { readIfPresent, writeAtomically } from '../support/files.ts';
import { fingerprint } from '../support/hash.ts';
import { orNothing } from '../support/or-nothing.ts';

const FORMAT = 1;
const MAX_STATUS_BYTES = 2 ** 20;

const successSchema = z.object({
  lastSuccess: z.string().nullable(),
  root: z.string().nullable(),
  site: z.string().nullable(),
});

function lastSuccessIn(file: string): z.output<typeof successSchema> {
  const saved = orNothing(() => successSchema.parse(JSON.parse(String(readIfPresent(file)))));
  return saved ?? { lastSuccess: null, root: null, site: null };
}

/** Refuses a `status` setting that names a file of the user's, which each check would overwrite. */
export function checkStatusFile(file: string | undefined): void {
  const stat = file ? fs.statSync(file, { throwIfNoEntry: false }) : undefined;
  if (!file || !stat?.isFile() || stat.size === 0) return;
  if (stat.size < MAX_STATUS_BYTES && fs.readFileSync(file, 'utf8').includes('"checkedAt"')) return;
  const message = `--status ${file} would overwrite a file that is no status file.`;
  throw usageError('would-overwrite', message, 'Give another file name.', { file });
}

/** Rewrites the file that monitors read. After a failure it still names the last success. */
export function writeStatus(
  { settings, stateDir, out }: Setup,
  outcome: { report: { root: string; site: string } } | { error: Error },
  failures: number,
  next: Date | undefined,
  warn: Warn,
): void {
  const file = settings.status ?? path.join(stateDir, `status-${fingerprint(out)}.json`);
  const checkedAt = new Date();
  const result =
    'error' in outcome
      ? { ...lastSuccessIn(file), error: describeFailure(outcome.error) }
      : { lastSuccess: checkedAt, root: outcome.report.root, site: outcome.report.site, error: null };
  const status = { format: FORMAT, checkedAt, nextCheck: next ?? null, ...result, failures };
  try {
    writeAtomically(file, `${JSON.stringify(status, null, 2)}\n`);
  } catch (error) {
    const message = `The status file ${file} could not be written: ${messageOf(explainDiskFault(error))}`;
    warn({ code: 'status-not-written', file, message });
  }
}
