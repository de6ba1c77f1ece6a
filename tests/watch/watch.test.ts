import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { Cron } from 'croner';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse as parseYaml } from 'yaml';
import { gatewayOver, proxyTo } from '../../scripts/rig/servers.ts';
import { watch } from '../../src/index.ts';
import { BUILD_DIR, PACKAGE_DIR } from '../../src/lib/config/installation.ts';
import { parseSettings } from '../../src/lib/config/parse-settings.ts';
import { scheduleOf } from '../../src/lib/watch/schedule.ts';
import { pinsOf, server, startKubo } from '../helpers/rig.ts';
import { snapshot, start, tools, Workspace, writeFiles } from '../helpers/workspace.ts';

const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 200 });
const statusOf = (space) =>
  fs.existsSync(space.path('status.json')) ? JSON.parse(fs.readFileSync(space.path('status.json'), 'utf8')) : {};

function startWatch(space, ...args) {
  const running = space.start(['watch', ...args, '--status', 'status.json']);
  onTestFinished(() => running.child.kill('SIGKILL'));
  return running;
}

test.skipIf(!tools.kubo)('watch follows a name on real Kubo, and recovers after Kubo restarts', async () => {
  const kubo = await startKubo();
  const space = new Workspace();
  const posts = await space.posts(3);
  const owner = await kubo.run('key', 'gen', 'owner');
  const post = async (count) => {
    const root = await space.archive.blog({ posts: posts.slice(0, count) });
    await kubo.run('dag', 'import', await space.car(root));
    await kubo.run('name', 'publish', '--allow-offline', '--key=owner', root);
  };
  await post(1);
  const running = startWatch(space, owner, '--every', '300ms', '--kubo', kubo.api, '--ipns', 'site');
  await eventually(() => running.output.stderr).toContain('ipns://');
  const [, name] = /ipns:\/\/(\w+)/.exec(running.output.stderr);
  const home = async () => kubo.run('cat', `${await kubo.run('name', 'resolve', '--nocache', name)}/index.html`);
  await post(2);
  await eventually(home).toContain('Post 1');

  await kubo.stop();
  await eventually(() => statusOf(space)).toMatchObject({
    error: expect.stringContaining('othing is listening'),
    site: expect.any(String),
    lastSuccess: expect.any(String),
  });
  expect(space.read('index.html')).toContain('Post 1');
  await kubo.start();
  await post(3);
  await eventually(home).toContain('Post 2');
  await eventually(() => statusOf(space)).toMatchObject({ error: null, failures: 0 });
  running.child.kill('SIGTERM');
  const { code, stderr } = await running.done;
  expect(code).toBe(0);
  expect(
    stderr
      .trim()
      .split('\n')
      .filter((line) => !/^\d{4}-\d\d-\d\dT/.test(line)),
  ).toEqual([]);
});

test.skipIf(!tools.kubo)('the IPNS record is signed again when that is due, even while the source fails', async () => {
  const kubo = await startKubo();
  const spy = await server(proxyTo(kubo.api));
  const space = new Workspace();
  const options = { ...space.folders, source: await space.car({}), kubo: spy.url, ipns: 'site', once: true };
  const signings = () => spy.requests.filter((url) => url.includes('name/publish')).length;
  await watch(options);
  await watch(options);
  expect(signings()).toBe(1);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 13 * 3_600_000 });
  onTestFinished(() => vi.useRealTimers());
  fs.writeFileSync(options.source, 'damaged');
  await expect(watch(options)).rejects.toThrow(/not a CAR/);
  expect(signings()).toBe(2);
});

test.skipIf(!tools.kubo)('a look with no change leaves the state alone, and a lost pin is made again', async () => {
  const kubo = await startKubo();
  const space = new Workspace();
  const status = space.path('status.json');
  const options = { ...space.folders, source: await space.car({}), kubo: kubo.api, status, once: true };
  await watch(options);
  const [pins, state] = [await pinsOf(kubo), snapshot(space.folders.state)];
  await kubo.run('pin', 'rm', statusOf(space).site);
  await watch(options);
  expect(snapshot(space.folders.state)).toEqual(state);
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 13 * 3_600_000 });
  onTestFinished(() => vi.useRealTimers());
  await watch(options);
  expect(await pinsOf(kubo)).toEqual(pins);
});

test('--exec runs once for each change, with CIDs in the environment, and again if it failed', async () => {
  const space = new Workspace();
  const run = async (parts) =>
    (
      await space.cli([
        'watch',
        await space.car(parts),
        '--once',
        '--status',
        'status.json',
        '--exec',
        'test ! -e broken && echo "$PINPRESS_ROOT $PINPRESS_SITE" >> log',
      ])
    ).code;
  expect([await run({}), await run({})]).toEqual([0, 0]);
  const first = statusOf(space);
  writeFiles(space.dir, { broken: '' });
  const parts = { posts: await space.posts(1) };
  expect(await run(parts)).toBe(1);
  expect(statusOf(space)).toMatchObject({ site: first.site, error: expect.stringContaining('exit code 1') });
  fs.rmSync(space.path('broken'));
  expect(await run(parts)).toBe(0);
  expect(fs.readFileSync(space.path('log'), 'utf8')).toBe(
    [first, statusOf(space)].map(({ root, site }) => `${root} ${site}\n`).join(''),
  );
});

test('runs in two processes never overlap', async () => {
  const space = new Workspace();
  const cars = [await space.car({}), await space.car({ posts: await space.posts(1) })];
  await Promise.all(
    cars.map((car) => space.cli(['watch', car, '--once', '--exec', 'echo in >> log; sleep 1; echo out >> log'])),
  );
  expect(fs.readFileSync(space.path('log'), 'utf8')).toBe('in\nout\nin\nout\n');
});

test.each(['SIGINT', 'SIGTERM'])('%s ends it with exit 0, even while a source stalls', async (signal) => {
  const space = new Workspace();
  const stalling = await server(() => {});
  const running = startWatch(
    space,
    await space.archive.blog({}),
    '--from',
    stalling.url,
    '--timeout',
    '1h',
    '--cron',
    '0 0 1 1 *',
  );
  await eventually(() => stalling.requests.length).toBe(1);
  running.child.kill(signal);
  expect((await running.done).code).toBe(0);
});

test('retries back off, and cron follows the time zone', () => {
  vi.useFakeTimers({ now: Date.UTC(2030, 0, 1) });
  onTestFinished(() => vi.useRealTimers());
  const wait = (settings, failures) => (scheduleOf(parseSettings(settings))(Date.now(), failures) - Date.now()) / 1000;
  expect([0, 1, 2, 3, 20].map((failures) => wait({ every: '15m' }, failures))).toEqual([900, 5, 10, 20, 900]);
  expect(wait({ cron: '0 10 * * *', timeZone: 'Asia/Tokyo' }, 0)).toBe(3600);
});

test('memory and open files stay flat over 500 cycles', async () => {
  const space = new Workspace();
  const posts = await space.posts(55);
  const roots = await Promise.all(posts.map((_cid, count) => space.archive.blog({ posts: posts.slice(0, count) })));
  const gateway = gatewayOver(space.archive.blocks);
  let asked = 0;
  // Every tenth look finds a new post, and every seventh fails.
  const { url } = await server((request, response) => {
    if (!request.url.startsWith('/api')) return gateway(request, response);
    response
      .writeHead(++asked % 7 ? 200 : 500)
      .end(JSON.stringify({ data: { user: { root_cid: roots[Math.floor(asked / 10)] } } }));
  });
  const script = `import { watch } from '${pathToFileURL(path.join(BUILD_DIR, 'index.js'))}';
    const stop = new AbortController(); let cycles = 0;
    await watch({ ...${JSON.stringify({ ...space.folders, source: '@ada', nameServer: url, from: [url], every: '1ms', retries: 0 })}, signal: stop.signal, onCycle() {
      if (++cycles % 250 === 0) { gc(); gc(); const { heapUsed, external } = process.memoryUsage(); console.log(heapUsed + external, process.getActiveResourcesInfo().length); }
      if (cycles === 500) stop.abort();
    } });`;
  const { stdout, stderr } = await start(process.execPath, ['--expose-gc', '--input-type=module', '-e', script]).done;
  const [[halfway, handlesHalfway], [end, handles]] = stdout
    .trim()
    .split('\n')
    .map((line) => line.split(' ').map(Number));
  expect(stderr).toBe('');
  expect(end - halfway).toBeLessThan(3e6);
  expect(handles - handlesHalfway).toBeLessThan(10);
  expect(space.files(/^posts/).length).toBeGreaterThan(45);
});

describe('the scheduling examples', () => {
  const dir = path.join(PACKAGE_DIR, 'examples', 'scheduling');
  const read = (name) => fs.readFileSync(path.join(dir, name), 'utf8');

  test.each(['pinpress.service', 'crontab', 'github-workflow.yml'])('the command in %s runs', async (name) => {
    const space = new Workspace();
    writeFiles(space.dir, { 'pinpress.config.json': JSON.stringify({ source: await space.car({}) }) });
    const [, args] = /pinpress (watch [\w ./-]*--once[\w ./-]*)/.exec(read(name));
    expect((await space.cli(args.trim().split(' '))).code).toBe(0);
  });

  test('their schedules parse', () => {
    const schedules = [
      parseYaml(read('github-workflow.yml')).on.schedule[0].cron,
      /^[*\d]\S*( \S+){4}/m.exec(read('crontab'))[0],
    ];
    for (const schedule of schedules) expect(new Cron(schedule).nextRun()).toBeInstanceOf(Date);
  });

  test.skipIf(spawnSync('systemd-analyze', ['--version']).error)('systemd accepts the unit and the timer', () => {
    const { status, stderr } = spawnSync(
      'systemd-analyze',
      ['verify', path.join(dir, 'pinpress.service'), path.join(dir, 'pinpress.timer')],
      { encoding: 'utf8' },
    );
    expect([status, stderr.split('\n').filter((line) => line.includes('pinpress'))]).toEqual([0, []]);
  });
});

test("--status does not overwrite a file of the user's", async () => {
  const space = new Workspace();
  fs.writeFileSync(space.path('notes.md'), 'My notes');
  const { code, stderr } = await space.cli(['watch', await space.car({}), '--once', '--status', 'notes.md']);
  expect([code, stderr]).toEqual([2, expect.stringContaining('would overwrite')]);
  expect(fs.readFileSync(space.path('notes.md'), 'utf8')).toBe('My notes');
});
