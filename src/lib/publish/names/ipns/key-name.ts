import { createHash, randomBytes } from 'node:crypto';
import path from 'node:path';
import { usageError } from '../../../support/errors.ts';
import { realPath } from '../../../support/files.ts';

export const KEY_VARIABLE = 'PINPRESS_IPNS_KEY';

/** Fit for a file's name on any system. An IPNS name, at 62 characters, passes too. */
export const isKeyName = (text: string): boolean => /^\w[\w.-]{0,63}$/.test(text);

/** The message does not quote the text, which may be the key itself, given by mistake. */
export function checkKeyName(text: string): void {
  if (isKeyName(text)) return;
  throw usageError(
    'bad-usage',
    'That is no name for a key.',
    `Use up to 64 letters, digits, dots and dashes, such as "blog". The key itself goes in ${KEY_VARIABLE}, or to "pinpress key import".`,
  );
}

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
