import fs from 'node:fs';
import { importTree } from '../../ipfs/unixfs-tree.ts';
import { type Content, importFile, type Link } from '../../ipfs/unixfs-write.ts';
import type { FileJob } from '../../site/plan/job.ts';
import { foldersAbove } from '../../site/site-paths.ts';
import type { Cache } from '../../storage/cache.ts';
import { refuseReplacing } from './guard.ts';
import { digestOf, type LastBuild, readLastBuild, saveLastBuild } from './last-build.ts';
import { type JobResults, linksOf, type Manifest, type OutputFile, unchangedFolders } from './manifest.ts';
import { type Scan, sizeInStamp, stampOf } from './scan.ts';
import { Staging } from './staging.ts';
import { removeStale } from './stale.ts';
import { startScan } from './start-scan.ts';

export interface Changes {
  files: number;
  written: number;
  removed: number;
  bytesWritten: number;
}

const areUntouched = (files: OutputFile[], scan: Scan): boolean =>
  files.every(({ path, stamp }) => scan.files.get(path) === stamp);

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
  readonly #cache: Cache;
  readonly #last: LastBuild<Summary> | undefined;
  readonly #staging: Staging;
  /** This build's jobs so far, whether they ran or were skipped. */
  readonly #results: JobResults = new Map();
  readonly #staged: OutputFile[] = [];
  #scanning: Promise<Scan> | undefined;
  #loaded: Manifest | undefined;

  constructor(dir: string, cache: Cache) {
    this.dir = dir;
    this.#cache = cache;
    this.#last = readLastBuild(cache, dir);
    this.#staging = new Staging(dir);
  }

  /** What the last build said of itself. */
  get lastSummary(): Summary | undefined {
    return this.#last?.summary;
  }

  /** The last build's, until `commit`. */
  get #manifest(): Manifest {
    this.#loaded ??= this.#last?.manifest() ?? { jobs: new Map(), nodes: new Map() };
    return this.#loaded;
  }

  #scan(expectedFiles = 0): Promise<Scan> {
    this.#scanning ??= startScan(this.dir, expectedFiles, () => this.#untouchedFiles());
    return this.#scanning;
  }

  /** The last build's files that nobody has written since. */
  #untouchedFiles(): string[] {
    const files = [...this.#manifest.jobs.values()].flatMap((job) => job.files);
    const isUntouched = ({ path, stamp }: OutputFile): boolean =>
      fs.existsSync(`${this.dir}/${path}`) && stampOf(`${this.dir}/${path}`) === stamp;
    return files.filter(isUntouched).map(({ path }) => path);
  }

  /** Starts the scan early. If it fails, the method that needs it throws. */
  prepare(): void {
    this.#scan(this.#last?.files).catch(() => {});
  }

  /** True if the folder is still exactly as the last build left it. */
  async isIntact(): Promise<boolean> {
    const scan = await this.#scan();
    this.foreign = scan.foreign;
    return digestOf(scan.files) === this.#last?.digest;
  }

  /** Every file of the site: as it is after `commit`, or else as it was. */
  links(): Map<string, Link> {
    return linksOf(this.#results.size > 0 ? this.#results : this.#manifest.jobs);
  }

  /** The site's folders, by the same rule. */
  nodes(): Map<string, Link> {
    return new Map(this.#manifest.nodes);
  }

  /** Keeps the files of those jobs that need not run, and gives the others. */
  async outdated<T extends { id: string; key: string }>(jobs: T[]): Promise<T[]> {
    const scan = await this.#scan();
    return jobs.filter(({ id, key }) => {
      const last = this.#manifest.jobs.get(id);
      const isCurrent = last?.key === key && areUntouched(last.files, scan);
      if (isCurrent) this.#results.set(id, last);
      return !isCurrent;
    });
  }

  /** Stages the files of an outdated job, except those that are in the folder already. */
  async run(job: FileJob): Promise<void> {
    const outdated = await this.outdated([job]);
    if (outdated.length === 0) return;
    const scan = await this.#scan();
    const files: OutputFile[] = [];
    for (const { path, content } of await job.files()) {
      if (job.isAtOldUrl) refuseReplacing(this.dir, scan, { path, content });
      const stamp = scan.files.get(path) ?? '';
      const isUnchanged = alreadyHolds(`${this.dir}/${path}`, stamp, content);
      const { cid, size } = await (isUnchanged ? importFile(content) : this.#staging.write(path, content));
      const file = { path, cid, size, stamp };
      if (!isUnchanged) this.#staged.push(file);
      files.push(file);
    }
    this.#results.set(job.id, { key: job.key, files });
  }

  /** Puts the staged files in place and removes stale ones. `summarise` is given the site's CID. */
  async commit(summarise: (site: string, changes: Changes) => Summary): Promise<Summary> {
    const scan = await this.#scan();
    const links = this.links();
    const tree = importTree(links, unchangedFolders(this.#manifest, this.#results));
    this.#staging.commit();

    const isInSite = (path: string): boolean => links.has(path) || tree.nodes.has(path);
    // What was in a folder went with it when a file took its name.
    const wentWithFolder = (path: string): boolean => foldersAbove(path).some((above) => links.has(above.slice(0, -1)));
    const removed = removeStale(this.dir, scan, (path) => isInSite(path) || wentWithFolder(path));
    this.foreign = scan.foreign.filter((path) => !isInSite(path));

    let bytesWritten = 0;
    for (const file of this.#staged) {
      // Only now, as moving a file into place changes its stamp.
      file.stamp = stampOf(`${this.dir}/${file.path}`);
      bytesWritten += sizeInStamp(file.stamp);
    }
    const summary = summarise(tree.root.cid, {
      files: links.size,
      written: this.#staged.length,
      removed,
      bytesWritten,
    });
    this.#loaded = { jobs: this.#results, nodes: tree.nodes };
    saveLastBuild(this.#cache, this.dir, this.#loaded, summary);
    return summary;
  }

  discard(): void {
    this.#staging.discard();
  }
}
