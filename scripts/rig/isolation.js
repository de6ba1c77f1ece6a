// IPFS Cluster asks the local router for port mappings, and no setting stops it. So tests run where there is no router.
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import { findTool } from './tools.js';

/** As root, or else as the root of a new user namespace. */
const WAYS_TO_UNSHARE = [['--net'], ['--net', '--map-root-user']];

/** @type {() => boolean} */
export const hasLoopbackAlone = () =>
  Object.values(os.networkInterfaces()).every((addresses = []) => addresses.every(({ internal }) => internal));

/**
 * The words to put before a command so that it runs with loopback alone. Throws where the system does not allow that.
 * @type {() => string[]}
 */
export function isolatingPrefix() {
  if (process.platform !== 'linux') throw new Error('only Linux has network namespaces');
  const withLoopback = ['sh', '-c', '"$0" link set lo up && exec "$@"', findTool('ip')];
  for (const flags of WAYS_TO_UNSHARE) {
    const args = [...flags, ...withLoopback];
    if (spawnSync('unshare', [...args, 'true']).status === 0) return ['unshare', ...args];
  }
  throw new Error('unshare could not make one; that needs root, or unprivileged user namespaces');
}
