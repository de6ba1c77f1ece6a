// How long a writer waits between saving a post and seeing it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { launchChromium } from '../rig/browser.ts';
import { findTool } from '../rig/tools.js';
import { postAt } from './corpus.ts';
import { postsIn, writePost } from './markdown.ts';
import { median, spread } from './measure.ts';
import { SMALL, type Workbench } from './workbench.ts';

const EDITS = 9;

/** From the write of a file until its new words are in the page that Chromium has open. */
export async function dev(bench: Workbench): Promise<void> {
  const dir = path.join(bench.dir, 'dev');
  for (let index = 0; index < SMALL; index++) writePost(dir, index);
  const args = ['dev', postsIn(dir), '--port', '0', '--cache', 'cache', '--state', 'state', '--json'];
  const browser = await launchChromium(findTool('chromium'));
  const startedAt = performance.now();
  const server = spawn(process.execPath, [path.join(PACKAGE_DIR, 'bin', 'pinpress.js'), ...args], {
    cwd: dir,
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const closed = once(server, 'close');
  try {
    const [line] = await Promise.race([once(server.stdout, 'data'), closed]);
    const { url } = JSON.parse(String(line));
    if (!url) throw new Error(`pinpress dev did not start: ${line}`);
    console.log(`dev starts on 1,000 posts in ${((performance.now() - startedAt) / 1000).toFixed(2)} s`);
    const page = await browser.newPage();
    for (const [which, index] of Object.entries({ newest: SMALL - 1, oldest: 0 })) {
      await page.goto(`${url}posts/post-${index}/`);
      const post = postAt(index);
      const runs: { seconds: number }[] = [];
      for (let edit = 0; edit < EDITS; edit++) {
        const words = `This is edit ${edit}.`;
        const savedAt = performance.now();
        writePost(dir, index, { ...post, content: `${words}\n\n${post.content}` });
        await page.waitForFunction((text) => document.body?.textContent?.includes(text), words);
        runs.push({ seconds: (performance.now() - savedAt) / 1000 });
        await page.waitForLoadState();
      }
      console.log(`An edit to the ${which} post shows in ${median(runs).seconds.toFixed(2)} s; ${spread(runs)}`);
    }
  } finally {
    server.kill();
    await Promise.all([browser.close(), closed]);
  }
}
