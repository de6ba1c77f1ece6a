import { gzipSync } from 'node:zlib';
import axe from 'axe-core';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchChromium } from '../../scripts/rig/browser.ts';
import { freePort } from '../../scripts/rig/servers.ts';
import { writeSample } from '../../scripts/sample.ts';
import { build } from '../../src/index.ts';
import { picture, useChromium } from '../helpers/rig.ts';
import { serveUnderPrefix } from '../helpers/site.ts';
import { tools, Workspace } from '../helpers/workspace.ts';

const newPage = useChromium();
const [sample, awkward] = [new Workspace(), new Workspace()];
const sites = new Map();
const ESSAY = 'posts/how-long-will-the-walk-take/';

async function buildAwkward() {
  const { archive } = awkward;
  const long = 'W'.repeat(400);
  const image = async (width, name) => ({
    type: 'image/png',
    name,
    cid: await archive.file(await picture(width, 900).png().toBuffer()),
  });
  const files = [
    await image(2400, ''),
    await image(300, long),
    { type: 'video/mp4', cid: await archive.file(Buffer.from('v')) },
    { type: 'application/pdf', name: long, cid: await archive.file(Buffer.from('p')) },
    { type: 'audio/mpeg', cid: await new Workspace().archive.post('lost') },
  ];
  const wide = `https://example.com/${long}\n\n\`\`\`\n${long}\n\`\`\`\n\n|${'column|'.repeat(20)}\n|${'-|'.repeat(20)}\n\n$$${'x+'.repeat(60)}y$$ and $${'x+'.repeat(60)}y$\n\n#### Deep #${'t'.repeat(32)}`;
  const posts = [
    await archive.post(long, wide, { created_at: 1.6e9 }),
    await archive.post('', '', { attachments: files }),
    await archive.post('مرحبا', 'ذهبنا إلى النهر\n\n- واحد'),
  ];
  const marks = [
    [posts[0], { like: true, comments: [{ type: 'ARTICLE', cid: await archive.post(long, wide) }] }],
    [await new Workspace().archive.post('absent'), { like: true }],
  ];
  await awkward.build(
    {
      posts,
      marks,
      idols: [{ id: long }],
      profile: { nickname: long, brief_introduction: long, banner_cid: files[0].cid },
    },
    { allowMissing: true, accent: '#ffee00' },
  );
}

describe.skipIf(!tools.chromium)('in Chromium, under a path prefix', () => {
  beforeAll(async () => {
    await writeSample(sample.path('sample.car'));
    await build({
      ...sample.folders,
      source: sample.path('sample.car'),
      pageSize: 8,
      siteUrl: 'https://blog.example/some/folder/',
    });
    await buildAwkward();
    for (const space of [sample, awkward]) sites.set(space, await serveUnderPrefix(space.out));
  });
  afterAll(() => Promise.all([...sites.values()].map((site) => site.close())));

  test.each([
    ['light', 360],
    ['dark', 1200],
  ])('no kind of page has an axe violation or scrolls sideways (%s, %i px)', async (colorScheme, width) => {
    const page = await newPage({ colorScheme, viewport: { width, height: 800 } });
    const found = [];
    for (const [space, { home }] of sites) {
      for (const file of [...space.files(/^(?!archive\/202[34]\/.|tags\/[^tw].*\/).*\.html$/), 'search/?q=w']) {
        await page.goto(home + file);
        if (file.includes('?')) await page.waitForSelector('#_results li');
        await page.evaluate(axe.source);
        // Every rule still runs; describing each element that passes is what takes the time.
        const violations = await page.evaluate(
          "axe.run({ resultTypes: ['violations'] }).then((all) => all.violations)",
        );
        found.push(...violations.map(({ id, nodes }) => `${file}: ${id}: ${nodes[0].html.slice(0, 150)}`));
        if (await page.evaluate('document.documentElement.scrollWidth > innerWidth'))
          found.push(`${file} scrolls sideways`);
      }
    }
    expect(found).toEqual([]);
    expect(page.faults).toEqual([]);
  });

  test('a text post costs at most 20 KB gzipped', async () => {
    const page = await newPage();
    const bodies = [];
    page.on(
      'response',
      (response) => /html|css|javascript/.test(response.headers()['content-type']) && bodies.push(response.body()),
    );
    await page.goto(sites.get(sample).home + ESSAY);
    const sizes = (await Promise.all(bodies)).map((body) => gzipSync(body).length);
    expect(sizes).toHaveLength(3);
    expect(sizes[0] + sizes[1] + sizes[2]).toBeLessThan(20_000);
  });

  test('the scheme follows the system, then the toggle, from before the first paint; print is light', async () => {
    const page = await newPage({ colorScheme: 'dark' });
    const ink = () => page.evaluate('getComputedStyle(document.body).color');
    await page.addInitScript(
      'new MutationObserver(() => { if (document.body) window.atFirstPaint ??= document.documentElement.dataset.theme; }).observe(document, { childList: true, subtree: true })',
    );
    await page.goto(sites.get(sample).home);
    const onDark = await ink();
    await page.emulateMedia({ media: 'print' });
    const onLight = await ink();
    expect(onLight).not.toBe(onDark);
    await page.emulateMedia({ media: 'screen' });
    await page.click('#_scheme');
    await page.reload();
    expect([
      await ink(),
      await page.evaluate('atFirstPaint'),
      await page.getAttribute('#_scheme', 'aria-pressed'),
    ]).toEqual([onLight, 'light', 'false']);
  });

  test('everything but search works with JavaScript off', async () => {
    const page = await newPage({ javaScriptEnabled: false, colorScheme: 'dark' });
    await page.goto(sites.get(sample).home);
    for (const link of ['text=Tags', 'text=maps', 'text=How long will', 'nav >> text=The curve'])
      await page.click(link);
    expect(page.url()).toMatch(/walk-take\/#the-curve$/);
    expect([
      await page.isVisible('#_scheme'),
      await page.evaluate('getComputedStyle(document.body).colorScheme'),
    ]).toEqual([false, 'dark']);
    await page.click('#_search');
    expect(await page.innerText('main')).toContain('Search needs JavaScript');
  });

  test('the 404 page is styled and finds home from any depth', async () => {
    const site = await serveUnderPrefix(
      awkward.out,
      (request, response) =>
        request.url.startsWith('/a/') &&
        response.writeHead(404, { 'content-type': 'text/html' }).end(awkward.read('404.html')),
    );
    onTestFinished(site.close);
    const page = await newPage();
    await page.goto(`${site.home}a/b/c/d`);
    await expect.poll(() => page.getAttribute('#_home', 'href'), { timeout: 30_000 }).toBe(site.home);
    expect(await page.evaluate('getComputedStyle(document.body).display')).toBe('flex');
  });

  test('Lighthouse gives 100 for accessibility, best practices and SEO', async () => {
    const port = await freePort();
    const browser = await launchChromium(tools.chromium, `--remote-debugging-port=${port}`);
    onTestFinished(() => browser.close());
    const { default: lighthouse } = await import('lighthouse');
    const onlyCategories = ['accessibility', 'best-practices', 'seo'];
    for (const file of ['', ESSAY]) {
      const { lhr } = await lighthouse(sites.get(sample).home + file, { port, onlyCategories });
      const failed = Object.values(lhr.audits)
        .filter(({ score }) => score === 0)
        .map(({ id }) => id);
      expect(
        onlyCategories.map((name) => lhr.categories[name].score),
        failed.join(),
      ).toEqual([1, 1, 1]);
    }
  });
});
