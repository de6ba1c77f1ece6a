// `npm run test:systems [-- SOURCE…]`: requires of arm64 and Windows the CIDs that this machine gives.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { tarballOf } from '../rig/npm.js';
import { PROJECT } from '../source-hash.js';
import { siteCids } from './cids.ts';
import { arm64, native, windows } from './installs.ts';

if (process.platform !== 'linux' || process.arch !== 'x64' || !fs.existsSync('/etc/debian_version')) {
  console.error('This runs on Debian or Ubuntu on x64, whose packages bring qemu and Wine.');
  process.exit(1);
}

const top = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-systems-')));
const tarball = tarballOf(PROJECT, top);
let expected: Record<string, string> | undefined;
for (const [name, install] of Object.entries({ native, arm64, windows })) {
  console.log(`${name}:`);
  const cids = siteCids(install(path.join(top, name), tarball), process.argv.slice(2));
  expected ??= cids;
  for (const [source, cid] of Object.entries(cids)) {
    const isSame = cid === expected[source];
    console.log(`  ${cid}  ${source}${isSame ? '' : '  DIFFERS'}`);
    if (!isSame) process.exitCode = 1;
  }
}
if (process.exitCode) console.error(`The systems disagree. The installs are kept in ${top}.`);
else fs.rmSync(top, { recursive: true });
