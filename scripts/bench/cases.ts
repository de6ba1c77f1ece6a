import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { formatBytes } from '../../src/lib/support/text.ts';
import { Kubo } from '../rig/kubo.ts';
import { MemoryArchive } from '../rig/memory-archive.ts';
import { gatewayOver, proxyTo, serve } from '../rig/servers.ts';
import { findTool } from '../rig/tools.js';
import { postAt, seededRandom } from './corpus.ts';
import { dev } from './dev-case.ts';
import { postsIn, writePost } from './markdown.ts';
import { median } from './measure.ts';
import { lighthouse, search } from './reader-cases.ts';
import { BenchBlog, LARGE, SMALL, show, type Timed, type Workbench } from './workbench.ts';

async function repeat(times: number, run: (round: number) => Promise<Timed>): Promise<Timed[]> {
  const runs: Timed[] = [];
  while (runs.length < times) runs.push(await run(runs.length));
  return runs;
}

/** Adds a post to the large blog, and gives a CAR of the new blocks. */
async function nextPost(bench: Workbench): Promise<string> {
  await bench.cold(LARGE);
  const { blog } = await bench.blog(LARGE);
  const known = blog.blocks.size;
  return blog.save(path.join(bench.dir, 'next.car'), await blog.growTo(blog.posts.length + 1), known);
}

async function rebuildTime(bench: Workbench): Promise<Timed> {
  return median(await repeat(9, async () => bench.pinpress(`blog-${LARGE}`, 'build', await nextPost(bench))));
}

async function withKubo(bench: Workbench, name: string, work: (kubo: Kubo) => Promise<void>): Promise<void> {
  const kubo = await new Kubo(findTool('kubo'), path.join(bench.dir, name)).start();
  await work(kubo).finally(() => kubo.stop());
}

async function photo(index: number): Promise<Buffer> {
  const random = seededRandom(index);
  const blotches = Buffer.from(Array.from({ length: 160 * 120 * 3 }, () => random() * 256));
  return sharp(blotches, { raw: { width: 160, height: 120, channels: 3 } })
    .resize(3000, 2250)
    .jpeg({ quality: 88 })
    .toBuffer();
}

export const CASES: Record<string, (bench: Workbench) => Promise<unknown>> = {
  small: (bench) => bench.cold(SMALL),
  cold: (bench) => bench.cold(LARGE),

  async unchanged(bench) {
    await bench.cold(LARGE);
    const { car } = await bench.blog(LARGE);
    const run = median(await repeat(9, () => bench.pinpress(`blog-${LARGE}`, 'build', car)));
    show(
      'Nothing changed, 10,000',
      run,
      `${await bench.inH(LARGE, run.seconds)}, ${run.report.changes.written} files written`,
    );
  },

  async rebuild(bench) {
    const run = await rebuildTime(bench);
    const { fetched, changes } = run.report;
    show(
      'One post added to 10,000',
      run,
      `${await bench.inH(LARGE, run.seconds)}, ${fetched} blocks, ${changes.written} files, ${formatBytes(changes.bytesWritten)}`,
    );
  },

  async folder(bench) {
    await bench.cold(LARGE);
    const dir = path.join(bench.dir, 'growing');
    fs.cpSync(postsIn(await bench.markdown(LARGE)), postsIn(dir), { recursive: true });
    const build = (): Promise<Timed> => bench.pinpress('folder', 'build', postsIn(dir));
    const cold = await build();
    show('Cold, 10,000 posts from a folder', cold, await bench.inH(LARGE, cold.seconds));
    const runs = await repeat(9, (round) => {
      writePost(dir, LARGE + round);
      return build();
    });
    show('One post added to a folder of 10,000', median(runs), await bench.inH(LARGE, median(runs).seconds));
  },

  search,
  lighthouse,

  publish: (bench) =>
    withKubo(bench, 'kubo-target', async (kubo) => {
      const meter = await serve(proxyTo(kubo.api));
      for (const label of ['First publish of 10,000 to Kubo', ...Array(3).fill('Publishing one more post')]) {
        const before = meter.received();
        const run = await bench.pinpress(
          `blog-${LARGE}`,
          'publish',
          await nextPost(bench),
          '--kubo',
          meter.url,
          '--ipns',
          'blog',
        );
        show(label, run, `${await bench.inH(LARGE, run.seconds)}, ${formatBytes(meter.received() - before)} sent`);
      }
      await meter.close();
    }),

  async series(bench) {
    const runs = await repeat(200, async () => bench.pinpress(`blog-${LARGE}`, 'build', await nextPost(bench)));
    const mean = runs.reduce((sum, { seconds }) => sum + seconds, 0) / runs.length;
    const worst = runs.reduce((slowest, run) => (run.seconds > slowest.seconds ? run : slowest));
    show(
      'Worst of 200 one-post rebuilds',
      worst,
      `${await bench.inH(LARGE, worst.seconds)}; mean ${mean.toFixed(2)} s, ${await bench.inH(LARGE, mean)}`,
    );
  },

  async network(bench) {
    const { blog, root, car } = await bench.blog(2000);
    const fromCar = await bench.pinpress('car', 'build', car);
    const beyond = ({ seconds }: Timed): string => `${(seconds - fromCar.seconds).toFixed(1)} s more than from a CAR`;
    show('Cold, 2,000 posts from a CAR', fromCar);
    const gateway = await serve(gatewayOver(blog.blocks, 50));
    const slow = await bench.pinpress('gateway', 'build', root, '--from', gateway.url).finally(gateway.close);
    show('Cold, 2,000 posts from a 50 ms gateway', slow, beyond(slow));
    await withKubo(bench, 'kubo-source', async (kubo) => {
      await kubo.run('dag', 'import', car);
      const run = await bench.pinpress('kubo', 'build', root, '--from', `${kubo.api}/api/v0`);
      show('Cold, 2,000 posts through Kubo', run, beyond(run));
    });
  },

  async peer(bench) {
    const { root, car } = await bench.blog(1500);
    const kubo = await new Kubo(findTool('kubo'), path.join(bench.dir, 'kubo-peer')).start({}, []);
    try {
      await kubo.run('dag', 'import', car);
      const address = await kubo.peerAddress();
      const fromCar: Timed[] = [];
      const fromPeer = await repeat(3, async (round) => {
        fromCar.push(await bench.pinpress(`peer-car-${round}`, 'build', car));
        return bench.pinpress(`peer-${round}`, 'build', root, '--from', address);
      });
      const ratio = median(fromPeer).seconds / median(fromCar).seconds;
      show('Cold, 1,500 posts from a CAR', median(fromCar));
      show('Cold, 1,500 posts from a peer', median(fromPeer), `${ratio.toFixed(2)} times the CAR`);
    } finally {
      await kubo.stop();
    }
  },

  async photos(bench) {
    const archive = new MemoryArchive();
    const posts: string[] = [];
    for (let index = 0; index < 1000; index++) {
      const { title, content, created } = postAt(index);
      const attachments = index % 5 === 0 ? [{ type: 'image/jpeg', cid: await archive.file(await photo(index)) }] : [];
      posts.push(await archive.post(title, content, { created_at: created, attachments }));
    }
    const car = await archive.save(path.join(bench.dir, 'photos.car'), await archive.blog({ posts }));
    show(
      'Cold, 1,000 posts and 200 photos',
      await bench.pinpress('photos', 'build', car),
      `a CAR of ${formatBytes(fs.statSync(car).size)}`,
    );
  },

  dev,

  async pack(bench) {
    const folder = postsIn(await bench.markdown(LARGE));
    const run = await bench.pinpress('pack', 'pack', folder, '--car', 'packed.car');
    show(
      'Packing 10,000 posts',
      run,
      `${(run.seconds / (await bench.cold(LARGE)).seconds).toFixed(2)} of their cold build`,
    );
  },

  async huge(bench) {
    const blog = new BenchBlog();
    const car = await blog.save(path.join(bench.dir, 'huge.car'), await blog.growTo(10 * LARGE));
    const cold = await bench.pinpress('huge', 'build', car);
    const timesLarge = (run: Timed, large: Timed): string =>
      `${(run.seconds / large.seconds).toFixed(1)} times the 10,000`;
    show('Cold, 100,000 posts', cold, timesLarge(cold, await bench.cold(LARGE)));
    const runs = await repeat(5, async () => {
      const known = blog.blocks.size;
      const root = await blog.growTo(blog.posts.length + 1);
      return bench.pinpress('huge', 'build', await blog.save(path.join(bench.dir, 'next.car'), root, known));
    });
    show('One post added to 100,000', median(runs), timesLarge(median(runs), await rebuildTime(bench)));
  },
};
