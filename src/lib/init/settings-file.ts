import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { BUILD_DIR, findPackage } from '../config/installation.ts';
import type { SettingsInput } from '../config/settings.ts';
import { refuseForeign } from '../render/output/guard.ts';
import { PinpressError } from '../support/errors.ts';
import { realPath } from '../support/files.ts';
import type { Origin } from './origin.ts';

const SCHEMA_FILE = 'config.schema.json';
const PATHS = ['out', 'theme', 'cache', 'state', 'car'] as const;

/** With forward slashes, so that the file serves on any system. */
export function pathFrom(dir: string, target: string): string {
  return path.relative(realPath(dir), realPath(target)).split(path.sep).join('/') || '.';
}

/** The settings as they are written in `dir`'s settings file, where paths start from that file. */
export function writtenIn(dir: string, settings: SettingsInput): SettingsInput {
  const written = { ...settings };
  const ifLocal = (target: string): string => (fs.existsSync(target) ? pathFrom(dir, target) : target);
  for (const key of PATHS) if (settings[key]) written[key] = pathFrom(dir, settings[key]);
  if (settings.source) written.source = ifLocal(settings.source);
  if (settings.from) written.from = settings.from.map(ifLocal);
  return written;
}

/** "field-notes" gives "Field notes". */
export function titleFor(dir: string): string {
  const words = path
    .basename(path.resolve(dir))
    .replace(/[-_\s]+/g, ' ')
    .trim();
  return words.replace(/^./u, (first) => first.toUpperCase()) || 'My blog';
}

/** The project's own copy where it has one, since that path is the same for everyone who works on the blog. */
function schemaFor(dir: string): string {
  const installed = findPackage('pinpress', path.resolve(dir));
  if (!installed) return pathToFileURL(path.join(BUILD_DIR, SCHEMA_FILE)).href;
  return [...path.relative(dir, installed).split(path.sep), 'build', SCHEMA_FILE].join('/');
}

function canHoldSite(folder: string): boolean {
  try {
    refuseForeign(folder);
    return true;
  } catch (error) {
    if (error instanceof PinpressError) return false;
    throw error;
  }
}

/** An old generator may write to `dist` itself, and Jekyll copies every folder whose name has no leading `_`. */
function outputFolderFor(dir: string, origin: Origin): string {
  const isProject = origin.kind === 'folder' && origin.writing?.generator.isProject;
  const usual = isProject && pathFrom(dir, origin.source) === '.' ? '_pinpress' : 'dist';
  let name = usual;
  for (let number = 2; !canHoldSite(path.join(dir, name)); number++) name = `${usual}-${number}`;
  return name;
}

/**
 * A new settings file. `out` is always written, so that a build from any working folder knows it for no part of the
 * source. A blog that exists gets no title, which would replace its own, and no id, which would change its feed ids.
 */
export function newSettings(dir: string, origin: Origin, chosen: SettingsInput): SettingsInput {
  const isNew = origin.kind === 'new';
  return {
    $schema: schemaFor(dir),
    ...(isNew && { title: titleFor(dir) }),
    source: isNew ? pathFrom(dir, origin.source) : writtenIn(dir, { source: origin.source }).source,
    out: outputFolderFor(dir, origin),
    ...chosen,
    ...(isNew && { profile: { id: randomUUID() } }),
  };
}
