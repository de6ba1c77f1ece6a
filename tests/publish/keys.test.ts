import fs from 'node:fs';
import { expect, test } from 'vitest';
import { startKubo } from '../helpers/rig.ts';
import { BIN, start, tools, Workspace } from '../helpers/workspace.ts';

const modeOf = (file) => fs.statSync(file).mode & 0o777;

test.skipIf(!tools.kubo)('keys go to and from a real Kubo, stay private, and are never overwritten', async () => {
  const kubo = await startKubo();
  await kubo.stop();
  const space = new Workspace();
  const startKey = (...args) =>
    start(process.execPath, [BIN, 'key', ...args, '--state', space.folders.state], { cwd: space.dir });
  const key = (...args) => startKey(...args).done;
  expect((await key('list')).stdout).toContain('There are no keys yet');

  const ids = {};
  for (const [name, type, format] of [
    ['blog', 'ed25519', 'libp2p-protobuf-cleartext'],
    ['old', 'rsa', 'pem-pkcs8-cleartext'],
  ]) {
    const [theirs, ours] = [space.path(`${name}.kubo`), space.path(`${name}.ours`)];
    ids[name] = await kubo.run('key', 'gen', `--type=${type}`, name);
    await kubo.run('key', 'export', name, `--format=${format}`, '-o', theirs);
    expect((await key('import', name, theirs)).stdout).toContain(`ipns://${ids[name]}`);
    await key('export', name, '--format', format, '-o', ours);
    expect(await kubo.run('key', 'import', `${name}-back`, ours, `--format=${format}`)).toBe(ids[name]);
    expect([modeOf(ours), modeOf(space.path('state', 'keys', `${name}.json`))]).toEqual([0o600, 0o600]);
  }

  const piped = startKey('import', 'piped', '-');
  piped.child.stdin.end((await key('export', 'blog', '--format', 'base64', '-o', '-')).stdout);
  expect((await piped.done).stdout).toContain(ids.blog);

  const refusal = (code, words) => ({ code, stderr: expect.stringContaining(words) });
  expect(await key('import', 'blog', 'old.kubo')).toMatchObject(refusal(1, 'never overwrites'));
  expect(await key('export', 'old', '-o', 'blog.ours')).toMatchObject(refusal(1, 'never overwrites'));
  expect(await key('export', 'absent')).toMatchObject(refusal(2, 'no key named absent'));
  expect(await key('import', '../blog', 'blog.kubo')).toMatchObject(refusal(2, 'no name for a key'));
  expect(fs.readFileSync(space.path('blog.ours'))).toEqual(fs.readFileSync(space.path('blog.kubo')));
  expect(JSON.parse((await key('list', '--json')).stdout).keys).toEqual([
    { name: 'blog', id: ids.blog },
    { name: 'old', id: ids.old },
    { name: 'piped', id: ids.blog },
  ]);
});
