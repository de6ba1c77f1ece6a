// Prints the CIDs that this clone gives on this system. The GitHub workflow compares them between systems.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { PROJECT } from '../source-hash.js';
import { siteCids } from './cids.ts';

const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-systems-'));
try {
  const command = [process.execPath, path.join(PROJECT, 'bin', 'pinpress.js')];
  console.log(JSON.stringify(siteCids({ dir, command }), null, 2));
} finally {
  fs.rmSync(dir, { recursive: true, force: true });
}
