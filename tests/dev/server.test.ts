import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { listenOnLoopback } from '../../src/lib/dev/loopback.ts';
import { post, SOON, startDev } from '../helpers/dev.ts';
import { Workspace } from '../helpers/workspace.ts';

const BLOG = { 'blog/a.md': post('First') };

/** Unlike `fetch`, this sends the host and the path as they are given. */
async function statusOf(url, options) {
  const [response] = await once(http.get(url, options), 'response');
  response.destroy();
  return response.statusCode;
}

test('answers only under a name of this machine, and only with files of the site', async () => {
  const { url } = await startDev(BLOG);
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  for (const host of ['example.org', 'localhost.example.org', '127.0.0.1.example.org:80'])
    for (const path of ['/', '/pinpress.json', '/.pinpress/events'])
      expect(await statusOf(url, { path, headers: { host } })).toBe(403);
  expect(await statusOf(url, { headers: { host: 'localhost:9000' } })).toBe(200);
  expect(await statusOf(url, { path: '/posts/a' })).toBe(301);
  for (const path of ['/nothing/', '/%zz/', '/posts/../', '/posts%2f%2e%2e/'])
    expect(await statusOf(url, { path })).toBe(404);
});

test('follows a burst of files, and a source that goes and comes back', async () => {
  const { space, write, shows, get, output } = await startDev(BLOG);
  for (let n = 0; n < 30; n++) write({ [`blog/new/${n}/index.md`]: post(`Burst ${n}`, 'x', `date: 2025-01-${n + 1}`) });
  await shows('', 'Burst 29');
  fs.rmSync(space.path('blog/new'), { recursive: true });
  await expect.poll(() => get(), SOON).not.toContain('Burst');

  fs.renameSync(space.path('blog'), space.path('away'));
  await expect.poll(() => output.stderr, SOON).toContain('blog is no longer there');
  expect(await get()).toContain('First');
  write({ 'blog/b.md': post('Afresh') });
  await shows('', 'Afresh');
});

test('serves a CAR file, and follows it when it is replaced', async () => {
  const space = new Workspace();
  const car = await space.car({ posts: await space.posts(2) });
  const { get, shows } = await startDev({}, [car, '--port', '0'], space);
  expect(await get()).toContain('Post 1');
  fs.renameSync(await space.car({ posts: await space.posts(3) }), car);
  await shows('', 'Post 2');
});

test('serves one file that is a draft', async () => {
  const { get, write, shows } = await startDev({ 'a.md': post('Alone', 'x', 'draft: true') }, ['a.md', '--port', '0']);
  expect(await get()).toContain('[Draft] Alone');
  write({ 'a.md': post('Finished') });
  await shows('', 'Finished');
});

test('takes the next port if the usual one is busy, and refuses a busy one that was asked for', async () => {
  const first = await listenOnLoopback(() => {}, undefined);
  onTestFinished(first.close);
  const { url, space } = await startDev(BLOG, ['blog']);
  expect(Number(new URL(url).port)).toBeGreaterThan(first.port);
  const refused = await space.cli(['dev', 'blog', '--port', String(first.port)]);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringContaining(`Port ${first.port} is in use`) });
});

test.each([[[]], [['./absent']], [['.', '--config', 'absent.json']], [['.', '--port', '70000']]])(
  'dev %j is wrong usage',
  async (args) => expect((await new Workspace().cli(['dev', ...args])).code).toBe(2),
);

test('Ctrl+C stops it cleanly while a page is open', async () => {
  const { url, child, done } = await startDev(BLOG);
  const [events] = await once(http.get(`${url}.pinpress/events`), 'response');
  events.on('error', () => {});
  child.kill('SIGINT');
  expect(await done).toMatchObject({ code: 0, stderr: expect.not.stringContaining('error') });
});
