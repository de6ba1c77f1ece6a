import { once } from 'node:events';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { BUILD_DIR } from '../../config/installation.ts';
import { RECORD_FILE, themeFilesIn } from '../../site/record.ts';
import { readInSite } from './guard.ts';
import { type Scan, scanOutput } from './scan.ts';

/** Below this many files, starting a thread costs more than it saves. */
const MIN_FILES_FOR_WORKER = 3000;

/** Scans the output folder, in a worker thread if it is expected to be large. */
export async function startScan(dir: string, expectedFiles: number): Promise<Scan> {
  const themeFiles = themeFilesIn(readInSite(dir, RECORD_FILE));
  if (expectedFiles < MIN_FILES_FOR_WORKER) return scanOutput(dir, themeFiles);
  const worker = new Worker(path.join(BUILD_DIR, 'scan-worker.js'), { workerData: { dir, themeFiles }, execArgv: [] });
  const [scan] = await once(worker, 'message');
  return scan;
}
