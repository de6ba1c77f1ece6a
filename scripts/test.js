// `npm test`: installs the tools, which needs the network, and then runs Vitest with loopback alone.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { isolatingPrefix } from './rig/isolation.js';
import { findTools } from './rig/tools.js';
import { PROJECT } from './source-hash.js';

const VITEST = path.join(PROJECT, 'node_modules', 'vitest', 'vitest.mjs');
const vitestArgs = process.argv.slice(2);

/**
 * Those of `tools` that the selected test files mention, so that running one file builds nothing in vain.
 * @type {<Tool extends string>(tools: Tool[]) => Tool[]}
 */
function toolsNeeded(tools) {
  if (vitestArgs.length === 0) return tools;
  const listArgs = [VITEST, 'list', '--filesOnly', ...vitestArgs];
  const listing = spawnSync(process.execPath, listArgs, { cwd: PROJECT, encoding: 'utf8' }).stdout;
  const files = listing.match(/tests\/.+\.test\.ts/g);
  if (!files) return tools;
  const sources = files.map((file) => fs.readFileSync(path.join(PROJECT, file), 'utf8').toLowerCase());
  return tools.filter((tool) => sources.some((source) => source.includes(tool)));
}

/** @type {string[]} */
let prefix = [];
try {
  prefix = isolatingPrefix();
} catch (error) {
  console.error(`The tests cannot have a network namespace: ${/** @type {Error} */ (error).message}.`);
  if (process.env.PINPRESS_REQUIRE_TOOLS) process.exit(1);
}

// Handed on, so that an install that failed here is not tried again where there is no network.
const found = findTools(toolsNeeded(prefix.length > 0 ? ['kubo', 'cluster', 'chromium'] : ['kubo', 'chromium']));
const env = { ...process.env, PINPRESS_FOUND_TOOLS: JSON.stringify(found) };

const [command = '', ...args] = [...prefix, process.execPath, VITEST, 'run', ...vitestArgs];
process.exitCode = spawnSync(command, args, { cwd: PROJECT, env, stdio: 'inherit' }).status ?? 1;
