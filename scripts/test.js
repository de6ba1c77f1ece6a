// `npm test`: installs the tools, which needs the network, and then runs Vitest with loopback alone.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { isolatingPrefix } from './rig/isolation.js';
import { findTools } from './rig/tools.js';
import { PROJECT } from './source-hash.js';

/** @type {string[]} */
let prefix = [];
try {
  prefix = isolatingPrefix();
} catch (error) {
  console.error(`The tests cannot have a network namespace: ${/** @type {Error} */ (error).message}.`);
  if (process.env.PINPRESS_REQUIRE_TOOLS) process.exit(1);
}

// Handed on, so that an install that failed here is not tried again where there is no network.
const found = findTools(prefix.length > 0 ? ['kubo', 'cluster', 'chromium'] : ['kubo', 'chromium']);
const env = { ...process.env, PINPRESS_FOUND_TOOLS: JSON.stringify(found) };

const vitest = [process.execPath, path.join(PROJECT, 'node_modules', 'vitest', 'vitest.mjs'), 'run'];
const [command = '', ...args] = [...prefix, ...vitest, ...process.argv.slice(2)];
process.exitCode = spawnSync(command, args, { cwd: PROJECT, env, stdio: 'inherit' }).status ?? 1;
