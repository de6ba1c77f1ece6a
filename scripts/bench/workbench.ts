import path from 'node:path';
import type { PublishReport } from '../../src/index.ts';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { groupDigits } from '../../src/lib/support/text.ts';
import { MemoryArchive } from '../rig/memory-archive.ts';
import { postAt } from './corpus.ts';
import { writePost } from './markdown.ts';
import { measure, median, type Run, spread } from './measure.ts';
import { eleventy, hugo } from './peers.ts';

export const SMALL = 1000;
export const LARGE = 10_000;

/** Fewer rounds of cold builds give a quicker and rougher figure. */
export const ROUNDS: number = Number(process.env.PINPRESS_BENCH_ROUNDS) || 3;

export type Timed = Run & { report: PublishReport };

/** A blog that can grow by a post at a time. */
export class BenchBlog extends MemoryArchive {
  readonly posts: string[] = [];

  /** Gives the new root. */
  async growTo(count: number): Promise<string> {
    while (this.posts.length < count) {
      const { title, content, created } = postAt(this.posts.length);
      this.posts.push(await this.post(title, content, { created_at: created }));
    }
    return this.blog({ posts: this.posts });
  }
}

export function show(label: string, { seconds, peakMegabytes, report }: Run & Partial<Timed>, note = ''): void {
  const phases = Object.entries(report?.timings ?? {}).map(([phase, ms]) => `${phase} ${ms}`);
  console.log(
    `${label.padEnd(46)}${seconds.toFixed(2).padStart(8)} s${peakMegabytes.toFixed(0).padStart(6)} MB  ${note}`,
  );
  if (phases.length > 0) console.log(`    ms: ${phases.join(', ')}`);
}

/** The folder of one run, and the results that several cases compare themselves with. */
export class Workbench {
  readonly dir: string;
  readonly #made = new Map<string, Promise<unknown>>();

  constructor(dir: string) {
    this.dir = dir;
  }

  #once<T>(name: string, make: () => Promise<T>): Promise<T> {
    if (!this.#made.has(name)) this.#made.set(name, make());
    return this.#made.get(name) as Promise<T>;
  }

  /** Runs with the output and cache that belong to `name`, so a new name is a cold build. */
  async pinpress(name: string, ...args: string[]): Promise<Timed> {
    const folders = ['out', 'cache', 'state'].flatMap((flag) => [`--${flag}`, path.join(name, flag)]);
    const run = await measure(
      process.execPath,
      [path.join(PACKAGE_DIR, 'bin', 'pinpress.js'), ...args, ...folders, '--json'],
      this.dir,
    );
    return { ...run, report: JSON.parse(run.stdout) };
  }

  blog(count: number): Promise<{ blog: BenchBlog; root: string; car: string }> {
    return this.#once(`blog ${count}`, async () => {
      const blog = new BenchBlog();
      const root = await blog.growTo(count);
      return { blog, root, car: await blog.save(path.join(this.dir, `${count}.car`), root) };
    });
  }

  /** The same posts as Markdown, in `content/posts` under the folder that this gives. */
  markdown(count: number): Promise<string> {
    const dir = path.join(this.dir, `markdown-${count}`);
    return this.#once(dir, async () => {
      for (let index = 0; index < count; index++) writePost(dir, index);
      return dir;
    });
  }

  /** Cold builds by pinpress and its peers, in turns so that a slow minute falls on all. Leaves a site as `blog-COUNT`. */
  #race(count: number): Promise<{ own: Timed; hugo: Run }> {
    return this.#once(`race ${count}`, async () => {
      const [{ car }, markdown] = [await this.blog(count), await this.markdown(count)];
      const runs = { own: [] as Timed[], hugo: [] as Run[], eleventy: [] as Run[] };
      for (let left = ROUNDS; left > 0; left--) {
        runs.hugo.push(await hugo(markdown));
        if (count === SMALL) runs.eleventy.push(await eleventy(markdown));
        runs.own.push(await this.pinpress(left === 1 ? `blog-${count}` : `blog-${count}-${left}`, 'build', car));
      }
      const posts = `${groupDigits(count)} posts`;
      const [own, peer] = [median(runs.own), median(runs.hugo)];
      show(`Hugo + Pagefind, ${posts} (H)`, peer, spread(runs.hugo));
      if (count === SMALL) show(`Eleventy + Pagefind, ${posts}`, median(runs.eleventy), spread(runs.eleventy));
      show(`Cold, ${posts}`, own, `${(own.seconds / peer.seconds).toFixed(3)} H; ${spread(runs.own)}`);
      return { own, hugo: peer };
    });
  }

  async cold(count: number): Promise<Timed> {
    return (await this.#race(count)).own;
  }

  async inH(count: number, seconds: number): Promise<string> {
    return `${(seconds / (await this.#race(count)).hugo.seconds).toFixed(3)} H`;
  }
}
