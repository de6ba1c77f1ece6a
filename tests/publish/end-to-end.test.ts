import { expect, test } from 'vitest';
import { SAMPLE_DIR } from '../../scripts/sample.ts';
import { pinsOf, startKubo } from '../helpers/rig.ts';
import { tools, Workspace } from '../helpers/workspace.ts';

// `.ci/run` runs this file on the newest Node too.
test.skipIf(!tools.kubo)('the command publishes a folder to real Kubo, whose gateway serves it by name', async () => {
  const kubo = await startKubo();
  const space = new Workspace();
  const { code, stdout, stderr } = await space.cli([
    'publish',
    SAMPLE_DIR,
    '--kubo',
    kubo.api,
    '--ipns',
    'blog',
    '--json',
  ]);
  expect(code, stderr).toBe(0);

  const { site } = JSON.parse(stdout);
  expect(await kubo.run('add', '-rQ', '--only-hash', space.out)).toBe(site);
  expect(Object.keys(await pinsOf(kubo))).toEqual([site]);

  const { Keys } = JSON.parse(await kubo.run('key', 'list', '-l', '--enc=json'));
  const { Id } = Keys.find(({ Name }) => Name === 'blog');
  const home = await fetch(`${kubo.gateway}/ipns/${Id}/`);
  expect(await home.text()).toBe(space.read('index.html'));
});
