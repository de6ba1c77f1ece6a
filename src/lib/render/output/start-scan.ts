import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { BUILD_DIR } from '../../config/installation.ts';
import { addedPathsIn, RECORD_FILE } from '../../site/record.ts';
import { pathDigests } from '../../site/site-paths.ts';
import { readInSite } from './guard.ts';
import { type Scan, scanOutput } from './scan.ts';

/** Below this many files, starting a thread costs more than it saves. */
const MIN_FILES_FOR_WORKER = 3000;

/** Scans the output folder, in a worker thread if it is expected to be large. `lastFiles` stands in for a lost record. */
export async function startScan(dir: string, expectedFiles: number, lastFiles: () => string[]): Promise<Scan> {
  const added = addedPathsIn(readInSite(dir, RECORD_FILE)) ?? { themeFiles: [], oldPaths: pathDigests(lastFiles()) };
  if (expectedFiles < MIN_FILES_FOR_WORKER) return scanOutput(dir, added);
  const worker = new Worker(path.join(BUILD_DIR, 'scan-worker.js'), { workerData: { dir, added }, execArgv: [] });
  const [scan] = await once(worker, 'message');
  return scan;
}
