// Builds the sample blog and serves it, with no daemon and no network. Further arguments go to `pinpress build`.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import path from 'node:path';
import { PACKAGE_DIR } from '../src/lib/config/installation.ts';
import { SAMPLE_DIR, writeSample } from './sample.ts';

async function pinpress(...args: string[]): Promise<void> {
  const child = spawn(process.execPath, [path.join(PACKAGE_DIR, 'bin', 'pinpress.js'), ...args], {
    cwd: PACKAGE_DIR,
    stdio: 'inherit',
  });
  process.once('SIGTERM', () => child.kill());
  const [code] = await once(child, 'exit');
  if (code !== 0) process.exit(code ?? 1);
}

await writeSample(path.join(PACKAGE_DIR, '.demo', 'sample.car'));
const folders = ['--out', '.demo/site', '--cache', '.demo/cache', '--state', '.demo/state'];
await pinpress(
  'build',
  '.demo/sample.car',
  '--config',
  path.join(SAMPLE_DIR, 'pinpress.config.json'),
  ...folders,
  ...process.argv.slice(2),
);
console.log();
await pinpress('preview', '.demo/site');
