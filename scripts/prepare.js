// npm runs this after installing, and before packing. In a global install it does so with no dependencies in place.
import fs from 'node:fs';
import path from 'node:path';
import { installDependencies } from './install.js';
import { PROJECT } from './source-hash.js';

const { npm_config_global, npm_config_install_links, _PACOTE_NO_PREPARE_: gitUrls } = process.env;

if (npm_config_global === 'true' && gitUrls && npm_config_install_links !== 'true') {
  console.error(
    'From a git URL, npm would make the global command a link to a folder that it then deletes.\n' +
      'Run the same command again with --install-links.',
  );
  process.exit(1);
}
if (!fs.existsSync(path.join(PROJECT, 'node_modules', 'typescript'))) installDependencies();
await import('./compile.js');
