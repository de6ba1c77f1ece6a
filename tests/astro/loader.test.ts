import fs from 'node:fs';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { gatewayOver } from '../../scripts/rig/servers.ts';
import { load } from '../../src/astro/load.ts';
import { postSchema } from '../../src/astro/schema.ts';
import { listFolder } from '../../src/lib/support/files.ts';
import { picture, server } from '../helpers/rig.ts';
import { Workspace, writeFiles } from '../helpers/workspace.ts';

const MEDIA = 'public/pinpress-media/blog';

/** Stands in for Astro, whose store lasts from one `sync` to the next. `site.test.ts` uses the real one. */
function loaderRig() {
  const space = new Workspace();
  const entries = new Map();
  const root = pathToFileURL(`${space.dir}/`);
  async function sync(options, astroConfig = {}) {
    const seen = { set: [], log: [] };
    const note = (message) => seen.log.push(message);
    const set = (entry) => seen.set.push(entry.id) && entries.set(entry.id, entry);
    const context = {
      collection: 'blog',
      config: { root, publicDir: new URL('public/', root), base: '/', build: {}, ...astroConfig },
      logger: { info: note, warn: note },
      parseData: async ({ data }) => postSchema.strict().parse(data),
      store: { set, get: (id) => entries.get(id), keys: () => [...entries.keys()], delete: (id) => entries.delete(id) },
    };
    await load({ cache: 'cache', state: 'state', ...options }, context);
    return { set: seen.set, log: seen.log.join('\n') };
  }
  const photo = async (colour) => ({
    type: 'image/png',
    name: 'A <view>',
    cid: await space.archive.file(await picture(80, 60, colour).png().toBuffer()),
  });
  const html = (id) => entries.get(id).rendered.html;
  return { space, archive: space.archive, entries, sync, photo, html, media: () => listFolder(space.path(MEDIA)) };
}

test('an archive at a gateway gives posts with their attachments and comments', async () => {
  const { space, archive, entries, sync, photo, html } = loaderRig();
  const download = { type: 'application/zip', cid: await archive.file(Buffer.from('PK data')) };
  const fields = { slug: 'walk', created_at: 1.6e9, attachments: [await photo('#123'), download] };
  const walk = await archive.post('Walk', 'Far.', fields);
  const comment = await archive.post('', 'A *reply*', { attachments: [await photo('#456')] });
  const source = await archive.blog({
    posts: [walk],
    marks: [[walk, { comments: [{ type: 'ARTICLE', cid: comment }] }]],
  });
  const from = [(await server(gatewayOver(archive.blocks))).url];
  await sync({ source, from });

  const { data } = entries.get('walk');
  expect(data).toMatchObject({ cid: walk, title: 'Walk', href: '/posts/walk/', date: new Date(1.6e12), role: 'post' });
  expect(data.comments).toMatchObject([{ byOwner: true, html: expect.stringContaining('<em>reply</em>') }]);
  const [image, file] = data.attachments;
  for (const url of [image.src, data.cover.src, data.comments[0].attachments[0].src])
    expect(fs.existsSync(space.path('public', url)), url).toBe(true);
  expect(fs.readFileSync(space.path('public', file.href), 'utf8')).toBe('PK data');
  expect(html('walk')).toContain(`src="${image.src}"`);
  expect(html('walk')).toContain('<figcaption>A &lt;view&gt;</figcaption>');
  expect(JSON.stringify([...entries])).not.toContain('\\u0001');

  await sync({ source, from, appendAttachments: false });
  expect(html('walk')).not.toContain('<figure');
});

test("links follow the site's routes, and are text where they would lead nowhere", async () => {
  const { space, entries, sync, html } = loaderRig();
  writeFiles(space.path('notes'), {
    'a.md': '---\ntitle: A\ntags: [walking]\n---\nSee [it](雨.md#end) [#walking](/tags/walking/)',
    '雨.md': '---\ntitle: Rain\n---\n## End',
  });
  const routes = { source: 'notes', postRoute: '/blog/[id].html', tagRoute: 'topics/[tag]/' };
  await sync(routes, { base: '/me/' });
  expect(html('a')).toContain('href="/me/blog/%E9%9B%A8.html#end"');
  expect(html('a')).toContain('href="/me/topics/walking/"');
  expect(entries.get('雨').data.href).toBe('/me/blog/%E9%9B%A8.html');
  expect(entries.get('a').data.tags).toEqual([{ name: 'walking', slug: 'walking', href: '/me/topics/walking/' }]);

  await sync({ source: 'notes' }, { trailingSlash: 'never' });
  expect(html('a')).toContain('href="/posts/%E9%9B%A8#end"');
  expect(html('a')).toContain('<a>#walking</a>');
  expect((await sync({ source: 'notes', hide: ['雨'] })).set).toEqual(['a']);
  expect(html('a')).not.toContain('href');
});

test('only what changed is stored or written again, and a lost file comes back', async () => {
  const { space, archive, sync, photo, media } = loaderRig();
  const posts = [await archive.post('Old', '', { slug: 'old', attachments: [await photo('#123')] })];
  await sync({ source: await space.car({ posts }) });
  const file = space.path(MEDIA, media()[0]);
  const { ino } = fs.statSync(file);
  posts.push(await archive.post('New', '', { slug: 'new' }));
  const source = await space.car({ posts });
  expect((await sync({ source })).set).toEqual(['new']);
  expect(fs.statSync(file).ino).toBe(ino);
  fs.rmSync(file);
  expect((await sync({ source })).set).toEqual([]);
  expect(fs.existsSync(file)).toBe(true);
});

test('hidden posts, drafts and unlisted posts leave no entry and no file', async () => {
  const { space, archive, entries, sync, photo, media } = loaderRig();
  const write = async (slug, colour, role) =>
    archive.post(slug, '', { slug, role, attachments: [await photo(colour)] });
  const posts = [await write('a', '#111'), await write('b', '#222'), await write('c', '#333', 'unlisted')];
  const source = await space.car({ posts });
  await sync({ source, roles: ['post', 'unlisted'] });
  expect([entries.size, media().length]).toEqual([3, 3]);

  writeFiles(space.dir, { 'pinpress.config.json': '{ "hide": ["a"] }', [`${MEDIA}/mine.txt`]: 'mine' });
  const { log } = await sync({ source, hide: [posts[1]] });
  expect([...entries.keys(), ...media()]).toEqual(['mine.txt']);
  expect(log).toContain('the "roles" option leaves out 1 article');

  writeFiles(space.path('notes'), {
    'shown.md': 'Shown',
    'secret.md': 'Secret',
    'draft.md': '---\ndraft: true\n---\nDraft',
    'pinpress.config.json': '{ "hide": ["secret"] }',
  });
  fs.rmSync(space.path('pinpress.config.json'));
  await sync({ source: 'notes' });
  expect([...entries.keys()]).toEqual(['shown']);
});

test('problems are logged on every run, and a gap fails without touching the collection', async () => {
  const { space, archive, entries, sync } = loaderRig();
  const broken = await archive.file(Buffer.from('{ not JSON'));
  const posts = [await archive.post('Fine', '', { slug: 'fine' }), broken];
  const source = await space.car({ posts });
  for (const _run of ['cold', 'warm']) expect((await sync({ source })).log).toContain(broken);
  await expect(sync({ source, strict: true })).rejects.toThrow('1 item is malformed');

  const lost = await archive.post('Lost');
  const root = await archive.blog({ posts: [lost] });
  archive.lose(lost);
  const withGap = { source: await space.car(root), offline: true };
  await expect(sync(withGap)).rejects.toMatchObject({
    hint: expect.stringContaining('pass the "allowMissing" option'),
  });
  expect([...entries.keys()]).toEqual(['fine']);
  expect((await sync({ ...withGap, allowMissing: true })).log).toContain(lost);
});

test.each([
  [{}, 'No source was given'],
  [{ postRoute: 'blog/' }, 'with [id] in it'],
  [{ tagRoute: 'https://example.com/[tag]' }, '"tagRoute": must be a path in the site'],
  [{ roles: ['draft'] }, '"roles.0"'],
  [{ sorce: 'notes' }, 'Did you mean "source"?'],
  [{ config: 'absent.json' }, 'There is no settings file'],
])('the options %j are refused', async (options, message) => {
  await expect(loaderRig().sync(options)).rejects.toThrow(message);
});
