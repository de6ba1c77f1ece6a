import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { build } from '../../src/index.ts';
import { startKubo, useChromium } from '../helpers/rig.ts';
import { SHARED, tools, Workspace } from '../helpers/workspace.ts';

const newPage = useChromium();
const RUN = 'alert(1)';
const ATTACKS = [
  `<script>${RUN}</script>`,
  `"><img src=x onerror=${RUN}>`,
  `</title></script><svg onload=${RUN}>`,
  `https://a.example/?a&b" autofocus tabindex="1" onfocus="${RUN}"><script>${RUN}</script>`,
  `[x](javascript:${RUN}) <a href="java&#9;script:${RUN}">x</a> <iframe srcdoc="<script>${RUN}</script>"></iframe>`,
  `$\\href{javascript:${RUN}}{x}$ <math><mtext><table><mglyph><style><img src=x onerror=${RUN}></style></table></math>`,
  `<details open ontoggle=${RUN}>x</details> ![" onerror="${RUN}](data:image/png;base64,AAAA)`,
];
const FILES = [
  ['text/html', `<html><script>${RUN}</script>`],
  ['application/octet-stream', `<!doctype html><script>${RUN}</script>`],
  ['text/plain', `<script>${RUN}</script>`],
  ['image/png', `<html><script>${RUN}</script>`],
  ['audio/x-unknown', `<html><script>${RUN}</script>`],
  [
    'image/svg+xml',
    `<svg xmlns="http://www.w3.org/2000/svg" onload="${RUN}"><script>${RUN}</script><foreignObject><img xmlns="http://www.w3.org/1999/xhtml" src="x" onerror="${RUN}"/></foreignObject></svg>`,
  ],
  ['application/xml', `<?xml version="1.0"?><x:script xmlns:x="http://www.w3.org/1999/xhtml">${RUN}</x:script>`],
];

async function hostileCar(space) {
  const { archive } = space;
  const attachments = await Promise.all(
    FILES.map(async ([type, text], index) => ({
      type,
      name: ATTACKS[index],
      cid: await archive.file(Buffer.from(text)),
    })),
  );
  const posts = await Promise.all(
    ATTACKS.flatMap((attack) => [
      archive.post(attack, attack, { attachments, tags: [attack], lang: attack }),
      archive.post('', attack),
    ]),
  );
  const marks = [
    [posts[0], { comments: posts.map((cid) => ({ type: 'ARTICLE', cid })) }],
    ...ATTACKS.map((attack) => [attack, { like: true }]),
  ];
  return space.car({
    posts,
    marks,
    idols: ATTACKS.map((id) => ({ id, nickname: id })),
    uuid: ATTACKS[1],
    profile: { nickname: ATTACKS[3], brief_introduction: ATTACKS.join('\n') },
  });
}

/** Opens every page and attachment through Kubo's gateway, with the CSP off, and gives all that ran or could. */
async function whatRuns(dir, files) {
  const kubo = await startKubo();
  const home = `${kubo.gateway}/ipfs/${await kubo.run('add', '-rQ', dir)}/`;
  const page = await newPage({ bypassCSP: true });
  const ran = [];
  page.on('dialog', (dialog) => ran.push(page.url()) && dialog.dismiss());
  await page.goto(`${home}about/`);
  const globals = await page.evaluate('Object.keys(window)');
  for (const file of files) {
    // A file that is only downloaded fails to load as a page.
    if (!(await page.goto(home + file).catch(() => undefined))) continue;
    if (file.includes('?')) await page.waitForSelector('#_results li');
    const traces = await page.evaluate(
      (known) => [
        ...Object.keys(window).filter((name) => !known.includes(name)),
        ...[...document.querySelectorAll('*')]
          .flatMap((element) => [...element.attributes])
          .filter(({ name, value }) => /^on/.test(name) || (/href|src/.test(name) && /^\s*javascript:/i.test(value)))
          .map(({ name }) => name),
      ],
      globals,
    );
    ran.push(...traces.map((trace) => `${file}: ${trace}`));
  }
  return ran;
}

describe.skipIf(!tools.chromium || !tools.kubo)('with the CSP off', () => {
  async function expectNothingToRun(space, source) {
    await build({ ...space.folders, source, siteUrl: 'https://blog.example/' });
    expect(await whatRuns(space.out, [...space.files(/\.html$|^media\//), 'search/?q=script'])).toEqual([]);
  }

  test('nothing in a hostile archive runs', async () => {
    const space = new Workspace();
    await expectNothingToRun(space, await hostileCar(space));
  });

  test.skipIf(!fs.existsSync(SHARED))('nothing in markup.car runs', () =>
    expectNothingToRun(new Workspace(), path.join(SHARED, 'archives', 'markup.car')),
  );

  test('the same attachment does run when it is published as it came', async () => {
    const space = new Workspace();
    await space.build({});
    fs.writeFileSync(path.join(space.out, 'raw.bin2'), FILES[0][1]);
    expect(await whatRuns(space.out, ['raw.bin2'])).toHaveLength(1);
  });
});
