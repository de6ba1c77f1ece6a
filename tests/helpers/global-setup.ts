import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { hasLoopbackAlone } from '../../scripts/rig/isolation.js';
import { findTools } from '../../scripts/rig/tools.js';

function toolsForThisRun() {
  const isIsolated = hasLoopbackAlone();
  const handedOn = process.env.PINPRESS_FOUND_TOOLS;
  const found = handedOn ? JSON.parse(handedOn) : findTools(['kubo', 'chromium', ...(isIsolated ? ['cluster'] : [])]);
  // The install tests need a registry, and start no Cluster.
  if (!isIsolated && process.env.npm_lifecycle_event !== 'test:install') {
    delete found.tools.cluster;
    found.lacking.cluster = 'it talks to the local router, so it runs only in the network namespace of `npm test`';
  }
  return found;
}

export default function setup({ provide }) {
  const { tools, lacking } = toolsForThisRun();
  const reasons = Object.entries(lacking)
    .map(([name, reason]) => `${name}: ${reason}`)
    .join('\n');
  const notice = `${'!'.repeat(78)}\nTHE TESTS THAT NEED THESE TOOLS ARE SKIPPED\n${reasons}\n${'!'.repeat(78)}`;
  if (reasons && process.env.PINPRESS_REQUIRE_TOOLS) throw new Error(`These tools are required:\n${reasons}`);
  if (reasons) console.error(notice);

  const temp = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-test-')));
  provide('tools', tools);
  provide('temp', temp);
  return () => {
    if (reasons) console.error(notice);
    fs.rmSync(temp, { recursive: true, force: true });
  };
}
