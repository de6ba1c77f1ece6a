import { once } from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import { Worker } from 'node:worker_threads';
import { ancestorsOf, importTree, type Tree } from '../../ipfs/unixfs-tree.ts';
import { importFile, type Link } from '../../ipfs/unixfs-write.ts';
import type { FileJob } from '../../site/plan/job.ts';
import { RECORD_FILE, themeFilesIn } from '../../site/record.ts';
import type { Cache } from '../../support/cache.ts';
import { UsageError } from '../../support/errors.ts';
import { remove } from '../../support/files.ts';
import { BUILD_DIR, CODE_KEY } from '../../support/installation.ts';
import { readInSite } from './guard.ts';
import { Staging } from './staging.ts';
import { type Survey, stampOf, surveyOutput } from './survey.ts';

type Written = [path: string, cid: string, size: number, stamp: string];
type Job = [key: string, files: Written[]];

/** What the last build wrote. It only saves work: without it, the same folder comes out. */
interface Manifest {
  jobs: [id: string, job: Job][];
  nodes: [name: string, link: Link][];
}

/** Small, so that it can be read before anything else. */
interface Header<Summary> {
  code: string;
  /** Tells the manifest that belongs with this header. */
  serial: number;
  files: number;
  summary: Summary;
}

export interface Changes {
  files: number;
  written: number;
  removed: number;
  bytesWritten: number;
}

/** Below this many files, starting a thread costs more than it saves. */
const WORTH_A_THREAD = 3000;

async function survey(dir: string, files: number): Promise<Survey> {
  const themeFiles = themeFilesIn(readInSite(dir, RECORD_FILE));
  if (files < WORTH_A_THREAD) return surveyOutput(dir, themeFiles);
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
  /** What the last build said of itself. */
  readonly lastSummary: Summary | undefined;
  /** What is in the folder and is not part of the site. Known after `isIntact` or `commit`. */
  foreign: string[] = [];
  readonly #cache: Cache;
  readonly #survey: Promise<Survey>;
  readonly #staging: Staging;
  readonly #before: Map<string, Job>;
  readonly #after = new Map<string, Job>();
  #nodes: Manifest['nodes'];
  readonly #staged: Written[] = [];

  constructor(dir: string, cache: Cache) {
    const header = cache.readJson<Header<Summary>>(`output:${dir}`);
    this.#survey = survey(dir, header?.files ?? 0);
    this.#survey.catch(() => {});
    const stored =
      header?.code === CODE_KEY ? cache.readJson<Manifest & { serial: number }>(`manifest:${dir}`) : undefined;
    const manifest = stored?.serial === header?.serial ? stored : undefined;
    this.dir = dir;
    this.lastSummary = manifest && header?.summary;
    this.#cache = cache;
    this.#before = new Map(manifest?.jobs);
    this.#nodes = manifest?.nodes ?? [];
    this.#staging = new Staging(dir);
  }

  /** True if the folder is still exactly as the last build left it. */
  async isIntact(): Promise<boolean> {
    const now = await this.#survey;
    const files = [...this.#before.values()].flatMap(([, written]) => written);
    this.foreign = now.foreign;
    return files.length === now.files.size && areIntact(files, now);
  }

  /** Every file of the site: as it is after `commit`, or else as it was. */
  links(): Map<string, Link> {
    const links = new Map<string, Link>();
    for (const [, files] of (this.#after.size > 0 ? this.#after : this.#before).values()) {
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
    return new Map(this.#nodes);
  }

  /** Keeps the files of those jobs that need not run, and gives the others. */
  async outdated<T extends { id: string; key: string }>(jobs: T[]): Promise<T[]> {
    const now = await this.#survey;
    return jobs.filter(({ id, key }) => {
      const last = this.#before.get(id);
      const isCurrent = last?.[0] === key && areIntact(last[1], now);
      if (isCurrent) this.#after.set(id, last);
      return !isCurrent;
    });
  }

  async run(job: FileJob): Promise<void> {
    if ((await this.outdated([job])).length === 0) return;
    const now = await this.#survey;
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
      [this.#before, this.#after],
      [this.#after, this.#before],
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
    const now = await this.#survey;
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

    const serial = Math.random();
    this.#nodes = [...tree.nodes];
    this.#cache.writeJson(`manifest:${this.dir}`, { serial, jobs: [...this.#after], nodes: this.#nodes });
    this.#cache.writeJson(`output:${this.dir}`, {
      code: CODE_KEY,
      serial,
      files: links.size,
      summary,
    } satisfies Header<Summary>);
    return summary;
  }

  discard(): void {
    this.#staging.discard();
  }
}
