import axe from 'axe-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { picture, useChromium } from '../helpers/rig.ts';
import { serveUnderPrefix } from '../helpers/site.ts';
import { tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const newPage = useChromium();
const space = new Workspace();
const CODE = 'if (a < b) {\n  go("&");\n}';
const section = (title) => `## ${title}\n\n${'Some words to read. '.repeat(150)}\n\n`;
let site;

async function openEssay(options = {}) {
  const page = await newPage({ viewport: { width: 1280, height: 700 }, ...options });
  await page.goto(`${site.home}posts/essay/`);
  return page;
}

describe.skipIf(!tools.chromium)('reading a post in Chromium', () => {
  beforeAll(async () => {
    const png = (width, height) => picture(width, height).png().toBuffer();
    const source = writeFiles(space.path('blog'), {
      '2024-01-01-essay.md': [
        '---\ntitle: Essay\nauthor: Guest\nimage: cover.png\n---',
        '![First](first.png) ![Badge](badge.png) [![Linked](first.png)](https://example.com/)',
        `\`\`\`js\n${CODE}\n\`\`\``,
        ['One', 'Two', 'Three'].map(section).join(''),
      ].join('\n\n'),
      'cover.png': await png(1600, 1000),
      'first.png': await png(500, 300),
      'badge.png': await png(60, 20),
    });
    await build({ ...space.folders, source });
    site = await serveUnderPrefix(space.out);
  });
  afterAll(() => site.close());

  test("the home page shows the front matter's cover and author, and links to no empty section", () => {
    const home = space.read('index.html');
    expect(home).toMatch(/<img [^>]*width="1600".*p-author">Guest</s);
    for (const file of space.files(/\.html$/))
      expect(space.read(file), file).not.toMatch(/href="[./]*(tags|likes|replies|following)\/"/);
  });

  test.each([
    ['with', ''],
    ['without', 'delete Navigator.prototype.clipboard'],
  ])('code is copied %s the clipboard interface', async (_case, setUp) => {
    const page = await openEssay({ permissions: ['clipboard-read', 'clipboard-write'] });
    await page.evaluate(`window.board = navigator.clipboard; board.writeText('').then(() => { ${setUp} })`);
    await page.click('button:text-is("Copy")');
    await page.waitForSelector('button:text-is("Copied")');
    expect((await page.evaluate('board.readText()')).trimEnd()).toBe(CODE);
    expect(page.faults).toEqual([]);
  });

  test('pictures open from the keyboard, but for badges and links, and Escape gives the focus back', async () => {
    const page = await openEssay();
    const shownWidth = () => page.evaluate('document.querySelector("dialog img").width');
    expect(await page.locator('a[aria-haspopup]').count()).toBe(2);
    await page.locator('a[aria-haspopup]').last().press('Enter');
    expect(await page.innerText('dialog p')).toBe('2/2 · First');
    await page.keyboard.press('ArrowRight');
    await expect.poll(shownWidth).toBe(992);
    await page.locator('dialog button[aria-pressed]').press('Enter');
    expect(await shownWidth()).toBe(1600);
    await page.evaluate(axe.source);
    expect(await page.evaluate('axe.run().then((all) => all.violations.map(({ id }) => id))')).toEqual([]);
    await page.keyboard.press('Escape');
    expect(await page.isVisible('dialog')).toBe(false);
    expect(await page.evaluate('document.activeElement.firstChild.alt')).toBe('First');
    expect(page.faults).toEqual([]);
  });

  test.each(['ltr', 'rtl'])('the contents stay beside the text and mark the place (%s)', async (dir) => {
    const page = await openEssay();
    await page.evaluate(`document.body.dir = '${dir}'`);
    await page.click('#_contents >> text=Two');
    await expect.poll(() => page.innerText('#_contents [aria-current]')).toBe('Two');
    const [list, text] = [await page.locator('#_contents').boundingBox(), await page.locator('.prose').boundingBox()];
    expect(list.y).toBeGreaterThanOrEqual(0);
    expect(dir === 'ltr' ? list.x - text.x - text.width : text.x - list.x - list.width).toBeGreaterThan(0);
    expect(await page.evaluate('document.documentElement.scrollWidth > innerWidth')).toBe(false);
  });

  test('without JavaScript there is no dead button, and the footer leads to the steps for verifying', async () => {
    const page = await openEssay({ javaScriptEnabled: false });
    expect(await page.locator('button:visible').count()).toBe(0);
    await page.click('footer >> text=Verify and pin');
    const { root } = JSON.parse(space.read('pinpress.json'));
    expect(await page.innerText('main')).toMatch(new RegExp(`pinpress verify.*ipfs pin add.*backup ${root}`, 's'));
  });
});
