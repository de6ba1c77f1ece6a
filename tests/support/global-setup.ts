import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { findTool } from '../../scripts/rig/tools.js';

export default function setup({ provide }) {
  const tools = {};
  const lacking = [];
  for (const name of ['kubo', 'cluster', 'chromium'] as const) {
    try {
      tools[name] = findTool(name);
    } catch (error) {
      lacking.push(`${name}: ${error.message.slice(-500)}`);
    }
  }
  const notice = `${'!'.repeat(78)}\nTHE TESTS THAT NEED THESE TOOLS ARE SKIPPED\n${lacking.join('\n')}\n${'!'.repeat(78)}`;
  if (lacking.length > 0 && process.env.PINPRESS_REQUIRE_TOOLS)
    throw new Error(`These tools are required:\n${lacking.join('\n')}`);
  if (lacking.length > 0) console.error(notice);

  const temp = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'pinpress-test-')));
  provide('tools', tools);
  provide('temp', temp);
  return () => {
    if (lacking.length > 0) console.error(notice);
    fs.rmSync(temp, { recursive: true, force: true });
  };
}
