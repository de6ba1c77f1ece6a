import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { BUILD_DIR } from '../../config/installation.ts';
import { ancestorsOf, importTree, type Tree } from '../../ipfs/unixfs-tree.ts';
import { importFile, type Link } from '../../ipfs/unixfs-write.ts';
import type { FileJob } from '../../site/plan/job.ts';
import { RECORD_FILE, themeFilesIn } from '../../site/record.ts';
import type { Cache } from '../../storage/cache.ts';
import { UsageError } from '../../support/errors.ts';
import { remove } from '../../support/files.ts';
import { readInSite } from './guard.ts';
import {
  digestOf,
  type Job,
  type LastBuild,
  type Manifest,
  readLastBuild,
  saveLastBuild,
  type Written,
} from './last-build.ts';
import { Staging } from './staging.ts';
import { type Survey, stampOf, surveyOutput } from './survey.ts';

export interface Changes {
  files: number;
  written: number;
  removed: number;
  bytesWritten: number;
}

/** Below this many files, starting a thread costs more than it saves. */
const WORTH_A_THREAD = 3000;

async function survey(dir: string, inThread: boolean): Promise<Survey> {
  const themeFiles = themeFilesIn(readInSite(dir, RECORD_FILE));
  if (!inThread) return surveyOutput(dir, themeFiles);
  const thread = new Worker(path.join(BUILD_DIR, 'survey-thread.js'), {
    workerData: { dir, themeFiles },
    execArgv: [],
  });
  return (await once(thread, 'message'))[0];
}

const areIntact = (files: Written[], now: Survey): boolean =>
  files.every(([file, , , stamp]) => now.files.get(file) === stamp);

/** The output folder. Jobs whose key and files are as the last build left them are skipped. */
export class Output<Summary> {
  readonly dir: string;
  /** What is in the folder and is not part of the site. Known after `isIntact` or `commit`. */
  foreign: string[] = [];
  readonly #cache: Cache;
  readonly #last: LastBuild<Summary> | undefined;
  readonly #staging: Staging;
  readonly #after = new Map<string, Job>();
  readonly #staged: Written[] = [];
  #surveying: Promise<Survey> | undefined;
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

  #survey(inThread = false): Promise<Survey> {
    this.#surveying ??= survey(this.dir, inThread);
    return this.#surveying;
  }

  /** Starts to look over the folder beside whatever the caller does next. */
  prepare(): void {
    this.#survey((this.#last?.files ?? 0) >= WORTH_A_THREAD).catch(() => {});
  }

  /** True if the folder is still exactly as the last build left it. */
  async isIntact(): Promise<boolean> {
    const now = await this.#survey();
    this.foreign = now.foreign;
    return digestOf(now.files) === this.#last?.digest;
  }

  /** Every file of the site: as it is after `commit`, or else as it was. */
  links(): Map<string, Link> {
    const links = new Map<string, Link>();
    for (const [, files] of (this.#after.size > 0 ? this.#after : this.#manifest.jobs).values()) {
      for (const [file, cid, size] of files) {
        if (links.has(file))
          throw new UsageError(
            `The theme's public/${file} would replace a file of the site.`,
            'Rename it, or remove it from the theme.',
          );
        links.set(file, { cid, size });
      }
    }
    return links;
  }

  /** The site's folders, by the same rule. */
  nodes(): Map<string, Link> {
    return new Map(this.#manifest.nodes);
  }

  /** Keeps the files of those jobs that need not run, and gives the others. */
  async outdated<T extends { id: string; key: string }>(jobs: T[]): Promise<T[]> {
    const now = await this.#survey();
    return jobs.filter(({ id, key }) => {
      const last = this.#manifest.jobs.get(id);
      const isCurrent = last?.[0] === key && areIntact(last[1], now);
      if (isCurrent) this.#after.set(id, last);
      return !isCurrent;
    });
  }

  async run(job: FileJob): Promise<void> {
    if ((await this.outdated([job])).length === 0) return;
    const now = await this.#survey();
    const written: Written[] = [];
    for (const { path: file, content } of await job.files()) {
      const stamp = now.files.get(file) ?? '';
      const target = `${this.dir}/${file}`;
      const isSame =
        content instanceof Uint8Array &&
        stamp.startsWith(`${content.length}:`) &&
        fs.lstatSync(target).isFile() &&
        fs.readFileSync(target).equals(content);
      const { cid, size } = await (isSame ? importFile(content) : this.#staging.write(file, content));
      const entry: Written = [file, cid, size, stamp];
      if (!isSame) this.#staged.push(entry);
      written.push(entry);
    }
    this.#after.set(job.id, [job.key, written]);
  }

  /** Only the folders above a job that ran, or is gone, are encoded again. */
  #treeOver(links: Map<string, Link>): Tree {
    const nodes = this.nodes();
    for (const [jobs, others] of [
      [this.#manifest.jobs, this.#after],
      [this.#after, this.#manifest.jobs],
    ] as const) {
      for (const [id, job] of jobs) {
        if (others.get(id) !== job)
          for (const [file] of job[1]) for (const folder of ancestorsOf(file)) nodes.delete(folder);
      }
    }
    return importTree(links, nodes);
  }

  /** Gives the number of files removed. */
  #removeStale({ files, folders, foreign }: Survey, isLive: (path: string) => boolean): number {
    const stale = [...files.keys()].filter((file) => !isLive(file));
    // Pages go before the media that they show.
    stale.sort((a, b) => Number(b.endsWith('.html')) - Number(a.endsWith('.html')));
    const emptied = folders.filter(
      (folder) => !isLive(folder) && !foreign.some((name) => name.startsWith(`${folder}/`)),
    );
    for (const name of [...stale, ...emptied]) remove(path.join(this.dir, name));
    this.foreign = foreign.filter((name) => !isLive(name));
    return stale.length;
  }

  /** Puts the staged files in place and removes stale ones. `summarise` is given the site's CID. */
  async commit(summarise: (site: string, changes: Changes) => Summary): Promise<Summary> {
    const now = await this.#survey();
    const links = this.links();
    const tree = this.#treeOver(links);
    this.#staging.commit();
    const removed = this.#removeStale(now, (name) => links.has(name) || tree.nodes.has(name));
    for (const entry of this.#staged) entry[3] = stampOf(`${this.dir}/${entry[0]}`);
    const bytesWritten = this.#staged.reduce((sum, [, , , stamp]) => sum + Number.parseInt(stamp, 10), 0);
    const summary = summarise(tree.root.cid, {
      files: links.size,
      written: this.#staged.length,
      removed,
      bytesWritten,
    });
    this.#loaded = { jobs: this.#after, nodes: tree.nodes };
    saveLastBuild(this.#cache, this.dir, this.#loaded, summary);
    return summary;
  }

  discard(): void {
    this.#staging.discard();
  }
}
