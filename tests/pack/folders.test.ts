import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { build, pack } from '../../src/index.ts';
import { escapeHtml } from '../../src/lib/content/html.ts';
import { picture, pinsOf, startKubo } from '../helpers/rig.ts';
import { tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const PNG = await picture(12, 12).png().toBuffer();

test('editing a post keeps its URL and feed id; wrapped lines flow; links and files work', async () => {
  const space = new Workspace();
  const source = writeFiles(tempDir(), { 'b.md': '## Part two', 'notes.pdf': 'pdf', 'p.png': PNG });
  const run = async (title) => {
    writeFiles(source, {
      'a.md': `---\ntitle: ${title}\n---\none\ntwo ![alt](p.png) three [file](notes.pdf) [b](b.md#part-two)`,
    });
    await build({ ...space.folders, source, profile: { nickname: 'From settings', icon: 'p.png' } });
    return [space.files(/^posts/), space.read('atom.xml').match(/<id>.*<\/id>/g)];
  };
  expect(await run('Before')).toEqual(await run('After'));
  expect(space.read('posts/a/index.html')).toMatch(
    /From settings.*After.*one\ntwo <img [^>]*alt="alt"[^>]*> three <a [^>]*download="file.pdf">file<\/a> <a href="..\/..\/posts\/b\/#part-two">/s,
  );
  expect(space.deadLinks()).toEqual([]);
});

test('any folder round-trips through pack and build', () => {
  const words = fc
    .array(fc.constantFrom('river', 'café', '散步', 'A&B', '"so"', "it's", 'x:y', '100%', '🙂'), {
      minLength: 1,
      maxLength: 5,
    })
    .map((list) => list.join(' '));
  const post = fc.record({
    title: words,
    body: words,
    day: fc.integer({ min: -2000, max: 20_000 }),
    fence: fc.constantFrom('---', '+++'),
    folder: fc.constantFrom('', 'a/', 'ü b/c/'),
    end: fc.constantFrom('\n', '\r\n'),
  });
  return fc.assert(
    fc.asyncProperty(
      fc.uniqueArray(post, { minLength: 1, maxLength: 12, selector: ({ day }) => day }),
      async (posts) => {
        const space = new Workspace();
        const dayOf = ({ day }) => new Date(day * 864e5).toISOString().slice(0, 10);
        const fileOf = (item, index) => {
          const is = item.fence === '---' ? ': ' : ' = ';
          return [
            `${item.folder}p${index}.md`,
            [
              item.fence,
              `title${is}${JSON.stringify(item.title)}`,
              `date${is}${dayOf(item)}`,
              item.fence,
              item.body,
            ].join(item.end),
          ];
        };
        const source = writeFiles(tempDir(), Object.fromEntries(posts.map(fileOf)));
        const { root } = await pack({ ...space.folders, source, car: space.path('a.car') });
        const fromCar = await build({ ...space.folders, cache: space.path('empty'), source: space.path('a.car') });
        expect(fromCar).toMatchObject({ root, posts: posts.length, problems: [] });
        for (const [index, item] of posts.entries()) {
          const html = space.read(`posts/p${index}/index.html`).replaceAll('&#39;', "'");
          for (const part of [
            `>${escapeHtml(item.title)}</h1>`,
            `<p>${escapeHtml(item.body)}</p>`,
            `datetime="${dayOf(item)}T`,
          ])
            expect(html).toContain(part);
        }
        const listed = [...new Set(space.read('index.html').match(/(?<=posts\/p)\d+/g))].map(
          (index) => posts[index].day,
        );
        expect(listed).toEqual(posts.map(({ day }) => day).sort((a, b) => b - a));
        expect((await build({ ...space.folders, source })).site).toBe(fromCar.site);
      },
    ),
    { seed: 5, numRuns: 15 },
  );
});

test.skipIf(!tools.kubo)(
  'pack pins the whole archive on real Kubo, replaces its pin, and publishes the root',
  async () => {
    const kubo = await startKubo();
    const space = new Workspace();
    const source = space.path('notes');
    fs.cpSync(SAMPLE_DIR, source, { recursive: true });
    const run = async () =>
      JSON.parse((await space.cli(['pack', source, '--kubo', kubo.api, '--ipns', 'notes', '--json'])).stdout);
    await run();
    writeFiles(source, { 'new.md': '# New' });
    const { root, backup, posts, targets } = await run();
    await kubo.run('repo', 'gc');
    expect(Object.keys(await pinsOf(kubo))).toEqual([backup]);
    expect(await build({ ...new Workspace().folders, source: targets[1].name, from: [kubo.gateway] })).toMatchObject({
      root,
      posts,
      problems: [],
    });
  },
);
