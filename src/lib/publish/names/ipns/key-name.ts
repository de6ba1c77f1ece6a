import { createHash, randomBytes } from 'node:crypto';
import path from 'node:path';
import { realPath } from '../../../support/files.ts';

// All of a user's keys are kept together, and two blogs with one key would take each other's name and pins.

function stemOf(dir: string): string {
  const words = path
    .basename(path.resolve(dir))
    .toLowerCase()
    .match(/[a-z\d]+/g) ?? ['blog'];
  return words.join('-').slice(0, 40);
}

/** A name for the key of the blog in `dir`, to be written in its settings. */
export function keyNameFor(dir: string): string {
  return `${stemOf(dir)}-${randomBytes(2).toString('hex')}`;
}

/** A name to suggest for the key of the site in `out`. It is the same every time, as nothing writes it down. */
export function suggestedKeyName(out: string): string {
  const site = realPath(out);
  return `${stemOf(path.dirname(site))}-${createHash('sha256').update(site).digest('hex').slice(0, 4)}`;
}
