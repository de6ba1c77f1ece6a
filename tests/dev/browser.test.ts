import fs from 'node:fs';
import sharp from 'sharp';
import { describe, expect, test } from 'vitest';
import { post, SOON, startDev } from '../helpers/dev.ts';
import { useChromium } from '../helpers/rig.ts';
import { tools } from '../helpers/workspace.ts';

const newPage = useChromium();
const PLACE = 1500;
const FILLER = Array.from({ length: 120 }, (_, index) => `Paragraph ${index}.`).join('\n\n');
const long = (ending, fields) => post('Long', `## Start\n\n${FILLER}\n\n${ending}`, fields);
const picture = (width) =>
  sharp({ create: { width, height: 20, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();

async function openScrolled(url) {
  const page = await newPage();
  await page.goto(url);
  await page.evaluate((top) => scrollTo({ top, behavior: 'instant' }), PLACE);
  return page;
}

async function expectPlaceKept(page) {
  await page.waitForLoadState();
  await expect.poll(() => page.evaluate(() => scrollY), { timeout: 10_000 }).toBe(PLACE);
}

describe.skipIf(!tools.chromium)('in Chromium', () => {
  test('a page follows its text, its picture and the settings, and keeps its place', async () => {
    const { url, write } = await startDev({ 'blog/long.md': long('![Teal](a.png)'), 'blog/a.png': await picture(30) });
    const page = await openScrolled(`${url}posts/long/#start`);

    write({ 'blog/long.md': long('![Teal](a.png)\n\nA new ending.') });
    await page.getByText('A new ending.').waitFor();
    await expectPlaceKept(page);

    write({ 'blog/a.png': await picture(60) });
    await page.waitForSelector('img[alt=Teal][width="60"]');
    await expectPlaceKept(page);

    write({ 'pinpress.config.json': '{"title":"Renamed"}' });
    await page.waitForFunction(() => document.title.includes('Renamed'));
    await expectPlaceKept(page);
    // The site's own policy is in force, and has refused nothing.
    expect(await page.locator('meta[http-equiv=Content-Security-Policy]').count()).toBe(1);
    expect(page.faults).toEqual([]);
  });

  test('a broken post or settings file shows its cause and remedy, until it is mended', async () => {
    const { url, write } = await startDev({ 'blog/long.md': long('First.'), 'blog/other.md': post('Other') });
    const page = await openScrolled(`${url}posts/long/`);
    const alert = page.getByRole('alert');

    write({ 'blog/long.md': long('Second.', 'draft: [unclosed') });
    await expect.poll(() => alert.innerText(), SOON).toMatch(/long\.md: .*front matter.*Correct the file/s);
    write({ 'blog/long.md': long('Third.') });
    await page.getByText('Third.').waitFor();
    await expectPlaceKept(page);
    expect(await alert.count()).toBe(0);

    write({ 'blog/other.md': post('Other', '[Lost](lost.md)') });
    await page.getByText('pinpress: 1 warning').waitFor();
    await page.getByText('other.md: its link to lost.md').waitFor({ state: 'attached' });

    write({ 'pinpress.config.json': '{"<b>titel</b>":1}' });
    await expect.poll(() => alert.innerText(), SOON).toMatch(/pinpress\.config\.json.*<b>titel<\/b>/s);
    write({ 'pinpress.config.json': '{}' });
    await alert.waitFor({ state: 'detached' });
    await expectPlaceKept(page);
  });

  test('a blog that is broken from the start appears once it is mended, and can be searched', async () => {
    const { url, write, space } = await startDev({ 'blog/a.md': post('Otters'), 'pinpress.config.json': '{,}' });
    const page = await newPage();
    await page.goto(`${url}search/?q=otters`);
    expect(await page.getByRole('alert').innerText()).toMatch(/not valid JSON.*allows no comments/s);
    fs.rmSync(space.path('pinpress.config.json'));
    await page.waitForSelector('#_results li:has-text("Otters")');
    write({ 'blog/b.md': post('More otters', 'Soon.', 'draft: true') });
    await page.waitForSelector('#_results li:has-text("[Draft] More otters")');
  });

  test('a page follows the theme, and says why one does not compile', async () => {
    const footer = (text) => ({ 'theme/components/Footer.astro': text });
    const files = { 'blog/long.md': long('End.'), ...footer('<footer>Old foot</footer>') };
    const { url, write } = await startDev(files, ['blog', '--port', '0', '--theme', 'theme']);
    const page = await openScrolled(`${url}posts/long/`);
    write(footer('---\nconst = ;\n---\n<footer></footer>'));
    await page.getByRole('alert').waitFor(SOON);
    expect(await page.getByRole('alert').innerText()).toMatch(/does not compile.*Footer\.astro.*Correct the file/s);
    write(footer('<footer>New foot</footer>'));
    await page.getByText('New foot').waitFor(SOON);
    await expectPlaceKept(page);
  }, 240_000);
});
