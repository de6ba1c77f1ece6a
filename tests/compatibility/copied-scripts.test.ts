// In a release's fixtures, `theme-rest/` has its client/ and styles/. With `theme/`, that is all that a user can copy.
import fs from 'node:fs';
import path from 'node:path';
import { build as bundle } from 'esbuild';
import { describe, expect, onTestFinished, test } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { stageTheme } from '../../src/lib/render/theme/stage.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { useChromium } from '../helpers/rig.ts';
import { serveUnderPrefix } from '../helpers/site.ts';
import { tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const newPage = useChromium();
const fixture = (...names) => path.join(PACKAGE_DIR, 'tests', 'fixtures', ...names);
const oldFile = (version, file) => fs.readFileSync(fixture(version, 'theme-rest', file), 'utf8');
const SCRIPTS = ['0.1.0', '0.2.0'].flatMap((version) =>
  listFiles(fixture(version, 'theme-rest'))
    .filter((file) => file.endsWith('.ts'))
    .map((file) => [version, file]),
);

function copyOf(version, ...parts) {
  const theme = tempDir();
  for (const part of parts) fs.cpSync(fixture(version, part), theme, { recursive: true });
  return theme;
}

/** Stages a theme of `files`, and bundles some of the result, which fails on a missing file or export. */
async function bundled(files, entries) {
  const { root } = stageTheme(tempDir(), writeFiles(tempDir(), files));
  const { outputFiles } = await bundle({
    entryPoints: entries.map((file) => path.join(root, 'src', file)),
    outdir: root,
    bundle: true,
    write: false,
    format: 'esm',
    logLevel: 'silent',
  });
  return outputFiles.map(({ text }) => text).join('');
}

describe('a script that is copied alone', () => {
  const ENTRIES = ['client/search/page.ts', 'client/search/search-worker.ts', 'client/reading-aids.ts'];
  const OBSOLETE = ['0.1.0 client/pagefind.ts', '0.1.0 client/search-engine.ts'];

  test.each(SCRIPTS)("%s's %s finds its imports, and is used unless it is obsolete", async (version, file) => {
    const code = await bundled({ [file]: `${oldFile(version, file)}\nconsole.log('An edit');` }, ENTRIES);
    expect(code.includes('An edit')).toBe(!OBSOLETE.includes(`${version} ${file}`));
  });

  test("what 0.1.0's engine imports is there for a script of the user's", async () => {
    const files = {
      'client/mine.ts': oldFile('0.1.0', 'client/search-engine.ts'),
      'client/pagefind.ts': oldFile('0.1.0', 'client/pagefind.ts'),
    };
    expect(await bundled(files, ['client/mine.ts'])).toContain('function parseQuery');
  });

  test('a file under its present name is found by its old one too', async () => {
    const files = { 'client/search/page.ts': "console.log('An edit');" };
    expect(await bundled(files, ['client/search-page.ts'])).toContain('An edit');
  });
});

describe.skipIf(!tools.chromium)('in Chromium', () => {
  async function searchWith(theme) {
    const space = new Workspace();
    const { warnings } = await space.build({ posts: await space.posts(6) }, { theme });
    expect(space.deadLinks()).toEqual([]);
    const site = await serveUnderPrefix(space.out);
    onTestFinished(site.close);
    const page = await newPage();
    await page.goto(`${site.home}search/?q=post4`);
    await page.waitForFunction(() => !/^$|…/.test(document.getElementById('_status').textContent));
    expect(await page.locator('#_results a').allTextContents()).toEqual(['Post 4']);
    expect(page.faults).toEqual([]);
    return { warnings, status: await page.textContent('#_status') };
  }

  test('a whole copy of 0.2.0 searches', async () => {
    expect((await searchWith(copyOf('0.2.0', 'theme', 'theme-rest'))).warnings).toEqual([]);
  });

  test('a whole copy of 0.1.0 searches with the built-in engine, and the build says so', async () => {
    expect((await searchWith(copyOf('0.1.0', 'theme', 'theme-rest'))).warnings).toEqual([
      expect.stringMatching(/client\/pagefind\.ts .* built-in search is used/),
      expect.stringMatching(/client\/search-engine\.ts .* built-in search is used/),
    ]);
  });

  test('an old Search.astro loads the built-in scripts', async () => {
    expect((await searchWith(copyOf('0.1.0', 'theme'))).warnings).toEqual([]);
  });

  test('one file that is replaced under its old name takes effect', async () => {
    const file = 'client/search-words.ts';
    const theme = writeFiles(tempDir(), { [file]: oldFile('0.2.0', file).replace('none : one', "none : 'Just one'") });
    expect(await searchWith(theme)).toEqual({ warnings: [], status: 'Just one' });
  });
});
