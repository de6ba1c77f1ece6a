import { execSync } from 'node:child_process';
import { PROJECT } from './source-hash.js';

/**
 * Installs the locked dependencies into the project, also under an outer `npm install --global`, whose settings reach
 * this npm through the environment. No package needs its install script, and the project's own would come back here.
 * @type {() => void}
 */
export function installDependencies() {
  execSync('npm ci --global=false --location=project --prefix=. --include=dev --ignore-scripts --no-audit --no-fund', {
    cwd: PROJECT,
    stdio: ['ignore', 2, 2],
  });
}
