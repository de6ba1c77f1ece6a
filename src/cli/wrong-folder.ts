import fs from 'node:fs';
import path from 'node:path';
import type { Command } from 'commander';
import { CONFIG_FILE } from '../lib/config/config-file.ts';
import { usageError } from '../lib/support/errors.ts';
import { listFolder } from '../lib/support/files.ts';
import { quoted } from '../lib/support/text.ts';

const MOST_SUGGESTED = 5;

const hasSettings = (dir: string): boolean => fs.existsSync(path.join(dir, CONFIG_FILE));

function blogAbove(): string | undefined {
  for (let dir = process.cwd(); dir !== path.dirname(dir); dir = path.dirname(dir))
    if (hasSettings(path.dirname(dir))) return path.relative('.', path.dirname(dir));
  return undefined;
}

function wayToABlog(command: string): string {
  const above = blogAbove();
  const nearby = above ? [above] : listFolder('.').filter(hasSettings).slice(0, MOST_SUGGESTED);
  if (nearby.length > 0)
    return ["Go to your blog's folder first:", ...nearby.map((dir) => `  cd ${quoted(dir)}`)].join('\n');
  return `Go to your blog's folder, or start a blog with "pinpress init". To name a source instead, see "pinpress ${command} --help".`;
}

/**
 * Stops a command that needs a source, and has neither one nor settings to name it. Settings in a folder nearby are
 * pointed out and never read: they may be someone else's, and can name a theme, which is code.
 */
export function refuseWrongFolder(command: Command): void {
  const takesSource = command.registeredArguments[0]?.name() === 'source';
  if (!takesSource || command.args.length > 0 || command.opts().config !== undefined || hasSettings('.')) return;
  throw usageError(
    'bad-usage',
    `No source was given, and this folder has no ${CONFIG_FILE}.`,
    wayToABlog(command.name()),
  );
}
