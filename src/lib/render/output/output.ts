import fs from 'node:fs';
import path from 'node:path';
import { ancestorsOf, importTree } from '../../ipfs/unixfs-tree.ts';
import { importFile, type Link } from '../../ipfs/unixfs-write.ts';
import type { FileJob } from '../../site/plan/job.ts';
import type { Cache } from '../../support/cache.ts';
import { UsageError } from '../../support/errors.ts';
import { remove } from '../../support/files.ts';
import { CODE_KEY } from '../../support/installation.ts';
import { Staging } from './staging.ts';
import { type Survey, stampOf, surveyOutput } from './survey.ts';

type Written = [path: string, cid: string, size: number, stamp: string];

/** What the last build wrote. It only saves work: without it, the same folder comes out. */
interface Manifest<Summary> {
  code: string;
  jobs: [id: string, job: { key: string; files: Written[] }][];
  nodes: [name: string, link: Link][];
  summary?: Summary;
}

export interface Changes {
  files: number;
  written: number;
  removed: number;
  bytesWritten: number;
}

/** The output folder. Jobs whose key and files are as the last build left them are skipped. */
export class Output<Summary> {
  readonly dir: string;
  readonly #cache: Cache;
  #last: Manifest<Summary>;
  readonly #before: Map<string, { key: string; files: Written[] }>;
  readonly #after = new Map<string, { key: string; files: Written[] }>();
  readonly #survey: Survey;
  readonly #staging: Staging;
  readonly #staged: Written[] = [];
  /** Files whose link may differ from the manifest's. */
  readonly #touched: string[] = [];

  constructor(dir: string, cache: Cache) {
    const last = cache.readJson<Manifest<Summary>>(`output:${dir}`);
    this.dir = dir;
    this.#cache = cache;
    this.#last = last?.code === CODE_KEY ? last : { code: CODE_KEY, jobs: [], nodes: [] };
    this.#before = new Map(this.#last.jobs);
    const paths = (): string[] => last?.jobs.flatMap(([, { files }]) => files.map(([file]) => file)) ?? [];
    this.#survey = surveyOutput(dir, (name) => paths().some((file) => file === name || file.startsWith(`${name}/`)));
    this.#staging = new Staging(dir);
  }

  /** Names that are in the folder and not part of the site. */
  get foreign(): string[] {
    return this.#survey.foreign;
  }

  /** What the last build said of itself, if the folder is still exactly as it left it. */
  get intactSummary(): Summary | undefined {
    const files = this.#last.jobs.flatMap(([, job]) => job.files);
    return files.length === this.#survey.files.size && this.#areIntact(files) ? this.#last.summary : undefined;
  }

  /** Every file of the site: as it is now after `commit`, as it was before. */
  links(): Map<string, Link> {
    const links = new Map<string, Link>();
    for (const { files } of (this.#after.size > 0 ? this.#after : this.#before).values()) {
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
    return new Map(this.#last.nodes);
  }

  #areIntact(files: Written[]): boolean {
    return files.every(([file, , , stamp]) => this.#survey.files.get(file) === stamp);
  }

  /** True where the job need not run. */
  keep(id: string, key: string): boolean {
    const last = this.#before.get(id);
    if (last?.key !== key || !this.#areIntact(last.files)) return false;
    this.#after.set(id, last);
    return true;
  }

  async run({ id, key, files }: FileJob): Promise<void> {
    if (this.keep(id, key)) return;
    const written: Written[] = [];
    for (const { path: file, content } of await files()) {
      const stamp = this.#survey.files.get(file);
      const target = path.join(this.dir, file);
      const isSame =
        content instanceof Uint8Array &&
        stamp?.startsWith(`${content.length}:`) &&
        fs.lstatSync(target).isFile() &&
        fs.readFileSync(target).equals(content);
      const { cid, size } = await (isSame ? importFile(content) : this.#staging.write(file, content));
      const entry: Written = [file, cid, size, stamp ?? ''];
      if (!isSame) this.#staged.push(entry);
      this.#touched.push(file);
      written.push(entry);
    }
    this.#after.set(id, { key, files: written });
  }

  /** Puts the staged files in place and removes stale ones. `summarise` is given the site's CID. */
  commit(summarise: (site: string, changes: Changes) => Summary): Summary {
    const links = this.links();
    const gone = this.#last.jobs.flatMap(([id, job]) =>
      this.#after.get(id) === job ? [] : job.files.map(([file]) => file),
    );
    const nodes = this.nodes();
    for (const file of [...this.#touched, ...gone]) for (const folder of ancestorsOf(file)) nodes.delete(folder);
    const tree = importTree(links, nodes);

    this.#staging.commit();
    const stale = [...this.#survey.files.keys()].filter((file) => !links.has(file) && !tree.nodes.has(file));
    // Pages go before the media that they show.
    stale.sort((a, b) => Number(b.endsWith('.html')) - Number(a.endsWith('.html')));
    for (const file of stale) remove(path.join(this.dir, file));
    for (const folder of this.#survey.folders) {
      const isShared = this.foreign.some((name) => name.startsWith(`${folder}/`));
      if (!tree.nodes.has(folder) && !links.has(folder) && !isShared) remove(path.join(this.dir, folder));
    }

    for (const entry of this.#staged) entry[3] = stampOf(`${this.dir}/${entry[0]}`);
    const bytesWritten = this.#staged.reduce((sum, [, , , stamp]) => sum + Number.parseInt(stamp, 10), 0);
    const summary = summarise(tree.root.cid, {
      files: links.size,
      written: this.#staged.length,
      removed: stale.length,
      bytesWritten,
    });
    this.#survey.foreign = this.foreign.filter((name) => !links.has(name) && !tree.nodes.has(name));
    this.#last = { code: CODE_KEY, jobs: [...this.#after], nodes: [...tree.nodes], summary };
    this.#cache.writeJson(`output:${this.dir}`, this.#last);
    return summary;
  }

  discard(): void {
    this.#staging.discard();
  }
}
