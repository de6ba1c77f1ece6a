import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { freePort } from '../../scripts/rig/servers.ts';
import { start, tempDir, writeFiles } from './workspace.ts';

const ENV = { ASTRO_TELEMETRY_DISABLED: '1', ASTRO_DISABLE_UPDATE_CHECK: 'true', NO_COLOR: '1' };
// Vitest's own, which Astro and Vite would take for the site's.
const UNSET = Object.fromEntries(
  ['NODE_ENV', 'VITEST', 'BASE_URL', 'MODE', 'DEV', 'PROD'].map((name) => [name, undefined]),
);

const PAGE = `---
import { getCollection, render } from 'astro:content';
export const getStaticPaths = async () =>
  (await getCollection('blog')).map((post) => ({ params: { id: post.id }, props: { post } }));
const { post } = Astro.props;
const { Content, headings } = await render(post);
---
<meta charset="utf-8" />
<h1>{post.data.label}</h1>
<time>{post.data.date?.toISOString()}</time>
<nav>{headings.map(({ depth, slug, text }) => <a data-depth={depth} href={'#' + slug}>{text}</a>)}</nav>
<Content />
`;

/** A small Astro site under the base `/site`, whose collection `blog` comes from the loader. */
export class AstroSite {
  dir = tempDir();

  /** `packages` gives the folder of `astro` and of `pinpress`. */
  constructor(packages, options) {
    const all = { cache: '.cache', state: '.state', postRoute: 'writing/[id]/', ...options };
    this.write({
      'package.json': JSON.stringify({ type: 'module', dependencies: { astro: '*', pinpress: '*' } }),
      'astro.config.mjs': "export default { base: '/site', devToolbar: { enabled: false } };",
      'src/pages/writing/[...id].astro': PAGE,
      'src/content.config.ts': `import { defineCollection } from 'astro:content';
import { pinpressLoader } from 'pinpress/astro';
export const collections = { blog: defineCollection({ loader: pinpressLoader(${JSON.stringify(all)}) }) };`,
    });
    fs.mkdirSync(this.path('node_modules'));
    for (const [name, folder] of Object.entries(packages)) fs.symlinkSync(folder, this.path('node_modules', name));
  }

  path(...names) {
    return path.join(this.dir, ...names);
  }

  write(files) {
    writeFiles(this.dir, files);
  }

  read(file) {
    return fs.readFileSync(this.path(file), 'utf8');
  }

  astro(...args) {
    const bin = this.path('node_modules', 'astro', 'astro.js');
    return start(process.execPath, [bin, ...args], { cwd: this.dir, env: { ...ENV, ...UNSET } });
  }

  /** Gives what Astro printed. */
  async build() {
    const { code, stdout, stderr } = await this.astro('build').done;
    expect(code, stdout + stderr).toBe(0);
    return stdout + stderr;
  }

  /** Starts `astro dev`, for as long as the test lasts. */
  async dev() {
    const port = await freePort();
    const { child, output, done } = this.astro('dev', '--host', '127.0.0.1', '--port', String(port));
    onTestFinished(() => child.kill() && done);
    const log = () => output.stdout + output.stderr;
    await expect.poll(log, { timeout: 120_000 }).toContain('watching for file changes');
    return { log, get: (url) => fetch(`http://127.0.0.1:${port}${url}`) };
  }
}

export const mediaUrls = (html) => html.match(/\/site\/pinpress-media\/[^" ]+/g) ?? [];
