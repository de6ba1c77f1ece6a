import fs from 'node:fs';
import { type Content, importFile, type Link } from '../../ipfs/unixfs-write.ts';
import type { FileJob, Job, JobBatch } from '../../site/plan/job.ts';
import { addedPathsIn, RECORD_FILE } from '../../site/record.ts';
import { type Cache, stageKey } from '../../storage/cache.ts';
import { sizeInStamp, stampOf } from '../../storage/stamp.ts';
import type { Store } from '../../storage/store.ts';
import { StaleCacheError } from '../../support/errors.ts';
import { remove } from '../../support/files.ts';
import { readInSite, refuseReplacing } from './guard.ts';
import { JobLog } from './job-log.ts';
import { OnDisk, startScan } from './scan.ts';
import { nameOf, type OutputFile, outputStore, SiteTree } from './site-tree.ts';
import { Staging } from './staging.ts';
import { findStale } from './stale.ts';

export interface Changes {
  files: number;
  written: number;
  removed: number;
  bytesWritten: number;
}

/** What is known of the output folder once it has been scanned. */
interface Known {
  disk: OnDisk;
  jobs: JobLog;
}

interface LastBuild<Summary> {
  summary: Summary;
  root: Link;
  files: number;
}

/** Its key in the store, beside the tree and the jobs. */
const LAST_BUILD = '/build';

/** Whether `file` holds these bytes already. A stream is never compared, as it can be read only once. */
function alreadyHolds(file: string, stamp: string, content: Content): boolean {
  if (!(content instanceof Uint8Array) || sizeInStamp(stamp) !== content.length) return false;
  return fs.lstatSync(file).isFile() && fs.readFileSync(file).equals(content);
}

/** The output folder. Jobs whose key and files are as the last build left them are skipped. */
export class Output<Summary> {
  readonly dir: string;
  /** What is in the folder and is not part of the site. Known after `isIntact` or `commit`. */
  foreign: string[] = [];
  readonly #place: { cacheDir: string; storeName: string };
  readonly #store: Store;
  readonly #tree: SiteTree;
  readonly #staging: Staging;
  /** The files of each job that ran, by its id. */
  readonly #made = new Map<string, OutputFile[]>();
  readonly #staged: OutputFile[] = [];
  /** After `commit`, this build. */
  #last: LastBuild<Summary> | undefined;
  #scanning: Promise<Known> | undefined;

  constructor(dir: string, cache: Cache) {
    this.dir = dir;
    this.#place = { cacheDir: cache.dir, storeName: stageKey('output', dir) };
    this.#store = outputStore(cache, this.#place.storeName);
    this.#tree = new SiteTree(this.#store);
    this.#staging = new Staging(dir);
    try {
      this.#last = this.#store.get<LastBuild<Summary>>(LAST_BUILD);
    } catch (error) {
      // The scan finds the same gap, and starts from nothing.
      if (!(error instanceof StaleCacheError)) throw error;
    }
  }

  /** What the last build said of itself. */
  get lastSummary(): Summary | undefined {
    return this.#last?.summary;
  }

  async #scan(expectedFiles: number): Promise<Known> {
    const added = addedPathsIn(readInSite(this.dir, RECORD_FILE));
    const scan = await startScan({ dir: this.dir, added, ...this.#place }, this.#store, expectedFiles);
    if (!scan.isStoreWhole) this.#last = undefined;
    return { disk: new OnDisk(scan, this.#tree), jobs: new JobLog(this.#store) };
  }

  #known(expectedFiles = 0): Promise<Known> {
    this.#scanning ??= this.#scan(expectedFiles);
    return this.#scanning;
  }

  /** Starts the scan early. If it fails, the method that needs it throws. */
  prepare(): void {
    this.#known(this.#last?.files).catch(() => {});
  }

  /** True if the folder is still exactly as the last build left it. */
  async isIntact(): Promise<boolean> {
    const { disk } = await this.#known();
    this.foreign = disk.scan.foreign;
    return this.#last !== undefined && disk.isIntact;
  }

  /** Every file of the site: as it is after `commit`, or else as it was. */
  links(): Map<string, Link> {
    return this.#tree.links();
  }

  /** The site's folders, by the same rule. */
  nodes(): Map<string, Link> {
    return this.#last ? this.#tree.nodes(this.#last.root) : new Map();
  }

  /** Keeps the files of those jobs that need not run, and gives the others. Call it once for each `family` of batches. */
  async outdated<T extends Job>(family: string, batches: JobBatch<T>[]): Promise<T[]> {
    const known = await this.#known();
    // Only the jobs of a batch can tell whether a touched file is theirs.
    const jobs = known.jobs.open(family, batches, known.disk.isIntact);
    return jobs.filter((job) => !this.#keep(job, known));
  }

  /** True if the job need not run. */
  #keep({ id, key }: Job, { jobs, disk }: Known): boolean {
    const last = jobs.lastResult(id);
    if (last?.key !== key || !last.paths.every((path) => disk.isUntouched(path))) return false;
    jobs.record(last);
    return true;
  }

  /** Stages the files of an outdated job, except those that are in the folder already. */
  async run(job: FileJob): Promise<void> {
    const known = await this.#known();
    if (this.#keep(job, known)) return;
    const files: OutputFile[] = [];
    for (const { path, content } of await job.files()) {
      if (job.isAtOldUrl) refuseReplacing(this.dir, known.disk, { path, content });
      const stamp = known.disk.stampOf(path) ?? '';
      const isUnchanged = alreadyHolds(`${this.dir}/${path}`, stamp, content);
      const link = await (isUnchanged ? importFile(content) : this.#staging.write(path, content));
      const file = { path, entry: { name: nameOf(path), link, stamp } };
      if (!isUnchanged) this.#staged.push(file);
      files.push(file);
    }
    this.#made.set(job.id, files);
    known.jobs.record({ id: job.id, key: job.key, paths: files.map(({ path }) => path) });
  }

  /** Puts the staged files in place and removes stale ones. `summarise` is given the site's CID. */
  async commit(summarise: (site: string, changes: Changes) => Summary): Promise<Summary> {
    const { disk, jobs } = await this.#known();
    const { scan } = disk;
    const tree = this.#tree;
    const dropped = jobs.close();
    const made = [...this.#made.values()].flat();
    const { root, emptied } = tree.update(dropped, made);
    const staged = this.#staged.map(({ path }) => path);
    const stale = findStale(scan, tree, { files: dropped, folders: emptied }, staged);
    for (const path of stale.before) remove(`${this.dir}/${path}`);
    await this.#staging.commit();
    for (const path of stale.after) remove(`${this.dir}/${path}`);
    this.foreign = scan.foreign.filter((path) => !tree.find(path));

    let bytesWritten = 0;
    for (const { path, entry } of this.#staged) {
      // Only now, as moving a file into place changes its stamp.
      entry.stamp = stampOf(fs.lstatSync(`${this.dir}/${path}`));
      bytesWritten += sizeInStamp(entry.stamp);
    }
    const files = (this.#last?.files ?? 0) - dropped.length + made.length;
    const summary = summarise(root.cid, { files, written: staged.length, removed: stale.files, bytesWritten });
    this.#last = { summary, root, files };
    this.#store.set(LAST_BUILD, this.#last);
    this.#store.save();
    return summary;
  }

  discard(): void {
    this.#staging.discard();
  }
}
