import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { AstroSite, mediaUrls } from '../helpers/astro-site.ts';
import { picture } from '../helpers/rig.ts';

const PACKAGES = { pinpress: PACKAGE_DIR, astro: path.join(PACKAGE_DIR, 'node_modules', 'astro') };
const PATIENTLY = { timeout: 60_000, interval: 250 };
const post = (title, text) => `---\ntitle: ${title}\ndate: 2024-05-01T10:00:00Z\n---\n${text}\n`;

async function siteWithNotes() {
  const site = new AstroSite(PACKAGES, { source: 'notes' });
  site.write({
    'notes/first.md': post('First', '## A part\n\n![A lake](lake.png) and [more](second.md)'),
    'notes/second.md': post('Second', 'Words.'),
    'notes/lake.png': await picture(900, 600).png().toBuffer(),
  });
  return site;
}

test('astro build renders a folder with its headings, links and pictures, under a base', async () => {
  const site = await siteWithNotes();
  expect(await site.build()).toContain('blog: 2 entries, 2 new or changed.');
  const html = site.read('dist/writing/first/index.html');
  expect(html).toContain('<time>2024-05-01T10:00:00.000Z</time>');
  expect(html).toContain('<a data-depth="2" href="#a-part">A part</a>');
  expect(html).toContain('id="a-part"');
  expect(html).toContain('<a href="/site/writing/second/">more</a>');
  expect(mediaUrls(html)).not.toEqual([]);
  for (const url of mediaUrls(html)) expect(fs.existsSync(site.path(url.replace('/site', 'dist'))), url).toBe(true);
  expect(site.read('.astro/content.d.ts')).toMatch(/minutes: number/);
});

test('astro dev serves media, follows edits, and outlives a mistake in the settings', async () => {
  const site = await siteWithNotes();
  const { get, log } = await site.dev();
  const page = async (id) => (await get(`/site/writing/${id}/`)).text();
  const typeOfPicture = async (id) => (await get(mediaUrls(await page(id))[0])).headers.get('content-type');
  expect(await typeOfPicture('first')).toMatch(/^image\//);

  site.write({ 'notes/pinpress.config.json': '{ "hyde": [] }' });
  await expect.poll(log, PATIENTLY).toContain('"hyde" is not a setting.');
  site.write({
    'notes/pinpress.config.json': '{}',
    'notes/hill.png': await picture(300, 200, '#a51').png().toBuffer(),
    'notes/second.md': post('Second', 'Edited. ![A hill](hill.png)'),
  });
  await expect.poll(() => page('second'), PATIENTLY).toContain('Edited.');
  expect(await typeOfPicture('second')).toMatch(/^image\//);
  expect(log()).toContain('blog: 2 entries, 1 new or changed.');
});
