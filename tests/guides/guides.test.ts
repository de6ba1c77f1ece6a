import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { listFiles } from '../../src/lib/support/files.ts';
import { said } from '../helpers/circle.ts';
import { blocksOf, ManualReader, readPage } from '../helpers/manual.ts';
import { nameServer, newUser } from '../helpers/names.ts';
import { startPeer } from '../helpers/peers.ts';
import { providerOver } from '../helpers/pin-hosts.ts';
import { pinsOf } from '../helpers/rig.ts';
import { tempDir, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const PROVIDER = 'https://rpc.filebase.io/api/v0';
const SERVER = 'https://posts.example.com';

const stepsOf = (guide) => blocksOf(readPage(`docs/guides/${guide}.md`)).flat();
const textAt = async (url) => (await fetch(url)).text();

function wholeSite(reader) {
  const dist = path.join(reader.cwd, 'dist');
  return listFiles(dist)
    .map((file) => fs.readFileSync(path.join(dist, file), 'utf8'))
    .join('\n');
}

test.skipIf(!tools.kubo)('a first blog is written, put online, and has a post removed', async () => {
  const host = await startPeer();
  const stranger = await startPeer([host]);
  const reader = new ManualReader({
    standIns: { [PROVIDER]: (await providerOver(host)).api },
    network: { router: [host.gateway] },
  });
  await reader.follow(stepsOf('first-blog'));
  await expect.poll(() => textAt(reader.served), { timeout: 60_000 }).toMatch(/Owls.*First frost/s);
  expect(reader.read('dist/about/index.html')).toContain('three miles');
  expect(wholeSite(reader)).not.toMatch(/Owls|A sample post/);

  await reader.follow(stepsOf('going-online'));
  const [name] = /^\S+/.exec(await reader.run('pinpress key list'));
  const published = () => stranger.run('name', 'resolve', '--nocache', name);
  expect(await stranger.run('cat', `${await published()}/posts/first-frost/index.html`)).toContain('skin of ice');
  expect(await reader.run('git init -q && git add -A && git ls-files')).not.toMatch(/\.key|dist\//);

  const removing = stepsOf('removing-a-post');
  const removal = removing.findIndex(({ command }) => command?.startsWith('rm '));
  await reader.follow(removing.slice(0, removal));
  const regretted = await published();
  await reader.follow(removing.slice(removal));
  const current = await published();
  expect(wholeSite(reader)).not.toMatch(/hasty|regret/i);
  expect(Object.keys(await pinsOf(host)).map((cid) => `/ipfs/${cid}`)).toEqual([current]);
  expect(await stranger.run('cat', `${regretted}/posts/too-hasty/index.html`)).toContain('regret');

  // The workflow's step, on a runner that has only the repository and the secrets.
  const { steps } = parseYaml(reader.read('.github/workflows/blog.yml')).jobs.publish;
  const key = await reader.run('pinpress key export field-notes --format base64 --output -');
  writeFiles(reader.cwd, { 'posts/pushed.md': '# Pushed\n\nFrom a runner.' });
  const runner = { XDG_CACHE_HOME: tempDir(), XDG_DATA_HOME: tempDir(), PINPRESS_IPNS_KEY: key.trim() };
  await reader.run(steps.find((step) => step.name === 'Publish').run, runner);
  expect(await stranger.run('cat', `${await published()}/posts/pushed/index.html`)).toContain('From a runner');
  const cached = listFiles(runner.XDG_DATA_HOME).map((file) => fs.readFileSync(path.join(runner.XDG_DATA_HOME, file)));
  expect(Buffer.concat(cached).includes(key.trim())).toBe(false);
});

/** An owner with one post, on which one friend has made two comments and another has made one. */
async function peoplePost() {
  const space = new Workspace();
  const { archive } = space;
  const [owner, rude, kind] = await Promise.all([newUser(), newUser(), newUser()]);
  const post = await archive.post('Rain', 'All day.', { slug: 'rain' });
  const comments = await Promise.all(['Buy things', 'Buy more', 'Lovely'].map((words) => archive.post('', words)));
  const commenter = ({ id }, ...cids) => archive.blog({ uuid: id, marks: [[post, said(...cids)]] });
  const roots = {
    [owner.id]: await archive.blog({ uuid: owner.id, posts: [post], idols: [{ id: rude.id }, { id: kind.id }] }),
    [rude.id]: await commenter(rude, comments[0], comments[1]),
    [kind.id]: await commenter(kind, comments[2]),
  };
  const standIns = {
    YOUR_ID: owner.id,
    THEIR_ID: rude.id,
    COMMENT_CID: comments[0],
    '/POST/': '/rain/',
    [SERVER]: (await nameServer(roots)).url,
  };
  return { standIns, network: { from: [await space.car(roots[owner.id])] } };
}

test('a comment is hidden, and then its writer', async () => {
  const world = await peoplePost();
  const reader = new ManualReader(world);
  const steps = stepsOf('moderating-comments');
  const hiding = steps.findIndex(({ settings }) => settings);
  await reader.follow(steps.slice(0, hiding));
  expect(reader.read('dist/following/index.html')).toContain(world.standIns.THEIR_ID);
  await reader.follow(steps.slice(hiding));
  expect(reader.read('dist/posts/rain/index.html')).toContain('Lovely');
  expect(wholeSite(reader)).not.toContain('Buy ');
  expect(reader.read('dist/pinpress.json')).toContain(world.standIns.THEIR_ID);
});

test("each of the README's three paths ends in a blog that is served", async () => {
  const paths = blocksOf(readPage('README.md')).filter(([{ command }]) => command.startsWith('pinpress init'));
  const world = await peoplePost();
  const homes = [];
  for (const steps of paths) {
    const reader = new ManualReader(world);
    writeFiles(path.join(reader.cwd, 'path/to/old-blog'), {
      '_config.yml': 'title: Mine',
      '_posts/2020-01-01-a.md': '---\ntitle: An old post\n---\nWords.',
    });
    await reader.follow(steps);
    homes.push(await textAt(reader.served));
  }
  expect(homes).toEqual(['Rain', 'An old post', 'A sample post'].map((words) => expect.stringContaining(words)));
});

test('every link in the README and the guides leads to a file, and to its heading', () => {
  const guides = fs.readdirSync(path.join(PACKAGE_DIR, 'docs/guides')).map((name) => `docs/guides/${name}`);
  const idOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, '')
      .replaceAll(' ', '-');
  const leadsSomewhere = (page, link) => {
    const [target, id] = link.split('#');
    const file = target ? path.join(path.dirname(page), target) : page;
    return (
      fs.existsSync(path.join(PACKAGE_DIR, file)) &&
      (!id ||
        readPage(file)
          .match(/^#+ .*/gm)
          .map(idOf)
          .includes(id))
    );
  };
  const dead = ['README.md', ...guides].flatMap((page) =>
    [
      ...readPage(page)
        .replace(/`[^`\n]*`/g, '')
        .matchAll(/\]\((?!https?:)([^)]+)\)/g),
    ]
      .filter(([, link]) => !leadsSomewhere(page, link))
      .map(([, link]) => `${page}: ${link}`),
  );
  expect(dead).toEqual([]);
});
