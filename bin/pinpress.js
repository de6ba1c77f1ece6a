#!/usr/bin/env node
import fs from 'node:fs';

const cli = new URL('../build/cli.js', import.meta.url);

if (fs.existsSync(cli)) {
  await import(cli.href);
} else {
  console.error('error: pinpress is not compiled.\nRun "npm run prepare" in its folder.');
  process.exitCode = 1;
}
