// What a site costs its readers.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { preview } from '../../src/lib/commands/preview.ts';
import { formatBytes } from '../../src/lib/support/text.ts';
import { launchChromium } from '../rig/browser.ts';
import { freePort, proxyTo, serve } from '../rig/servers.ts';
import { findTool } from '../rig/tools.js';
import { SAMPLE_DIR } from '../sample.ts';
import { WORDS } from './corpus.ts';
import { LARGE, type Workbench } from './workbench.ts';

export async function search(bench: Workbench): Promise<void> {
  const dir = (await bench.cold(LARGE)).report.out;
  const site = await preview({ dir, port: 0 });
  const browser = await launchChromium(findTool('chromium'));
  const sizeOf = (url: string): number =>
    fs.statSync(path.join(dir, url.replace(/\?.*/, '').replace(/\/$/, '/index.html'))).size;
  for (const query of [WORDS[5000], WORDS[300], 'mountain', `${WORDS[400]} ${WORDS[150]}`]) {
    const meter = await serve(proxyTo(site.url.slice(0, -1)));
    const page = await browser.newPage();
    await page.goto(`${meter.url}/search/?q=${query}`);
    await page.waitForSelector('#_results li');
    const bytes = meter.requests.reduce((sum, url) => sum + sizeOf(url), 0);
    console.log(
      `First search for "${query}": ${formatBytes(bytes)} in ${meter.requests.length} requests; ${await page.textContent('#_status')}`,
    );
    await page.close();
    await meter.close();
  }
  await Promise.all([browser.close(), site.close()]);
}

export async function lighthouse(bench: Workbench): Promise<void> {
  const dir = (await bench.pinpress('sample', 'build', SAMPLE_DIR)).report.out;
  const site = await preview({ dir, port: 0 });
  const port = await freePort();
  const browser = await launchChromium(findTool('chromium'), `--remote-debugging-port=${port}`);
  const { default: audit } = await import('lighthouse');
  const assets = fs.readdirSync(path.join(dir, 'assets')).map((name) => `assets/${name}`);
  for (const page of ['', 'posts/how-long-will-the-walk-take/']) {
    const categories = Object.values((await audit(site.url + page, { port }))?.lhr.categories ?? {});
    const html = fs.readFileSync(path.join(dir, page, 'index.html'), 'utf8');
    const loaded = assets.filter((asset) => html.includes(asset));
    const bytes = [`${page}index.html`, ...loaded].reduce(
      (sum, file) => sum + gzipSync(fs.readFileSync(path.join(dir, file))).length,
      0,
    );
    console.log(
      `Lighthouse, /${page}: ${categories.map(({ id, score }) => `${id} ${Math.round((score ?? 0) * 100)}`).join(', ')}; ${formatBytes(bytes)} gzipped`,
    );
  }
  await Promise.all([browser.close(), site.close()]);
}
