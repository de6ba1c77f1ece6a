// The files of `build/` that pinpress's own code writes. `compile.js` bundles and runs this.
import path from 'node:path';
import * as z from 'zod';
import { BUILD_DIR } from '../src/lib/config/installation.ts';
import { settingsSchema } from '../src/lib/config/settings.ts';
import { writeAtomically } from '../src/lib/support/files.ts';

const schema = { title: 'pinpress.config.json', ...z.toJSONSchema(settingsSchema, { io: 'input', target: 'draft-7' }) };
writeAtomically(path.join(BUILD_DIR, 'config.schema.json'), `${JSON.stringify(schema, null, 2)}\n`);
