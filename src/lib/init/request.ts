import fs from 'node:fs';
import { parseSettings } from '../config/parse-settings.ts';
import type { SettingsInput } from '../config/settings.ts';
import { parseHttpUrl } from '../ipfs/endpoints.ts';
import { parseAddress, parseSource } from '../names/source.ts';
import { TARGET_KINDS } from '../publish/kinds.ts';
import { addressesOf } from '../publish/target.ts';
import { usageError } from '../support/errors.ts';

/** What the flags and the answers ask for. */
export interface InitRequest {
  dir: string;
  /** Paths in these start from the working folder. */
  settings: SettingsInput;
  /** Start a blog even though `dir` holds writing. */
  isNew?: boolean | undefined;
  workflow?: boolean | undefined;
}

const isUrl = (text: string): boolean => /^https?:\/\//i.test(text);

export function checkFolder(dir: string): void {
  const stat = fs.statSync(dir, { throwIfNoEntry: false });
  if (stat && !stat.isDirectory())
    throw usageError('not-a-folder', `${dir} is a file, not a folder.`, 'Name a folder, and give a file to --source.', {
      file: dir,
    });
  const address = stat ? undefined : parseAddress(dir);
  // A domain is a fair name for a blog's folder.
  if (address && address.kind !== 'domain')
    throw usageError(
      'bad-usage',
      'That is the address of an archive, not a folder.',
      'Run: pinpress init my-blog --source ID',
    );
}

/** Refuses what a build would refuse later, and any address with a password, which would be written to a file. */
export function checkSettings(settings: SettingsInput): void {
  const parsed = parseSettings(settings, 'what was given');
  const { source, from, nameServer, router } = parsed;
  const addresses = {
    '--router': router,
    '--from': from.filter(isUrl),
    '--name-server': nameServer && !nameServer.startsWith('/') ? [nameServer] : [],
  };
  for (const [flag, urls] of Object.entries(addresses)) for (const url of urls) parseHttpUrl(url, flag);
  for (const kind of TARGET_KINDS) for (const address of addressesOf(kind, parsed)) kind.check?.(address);
  if (source) checkSource(source);
}

function checkSource(source: string): void {
  if (isUrl(source)) parseHttpUrl(source, '--source');
  if (parseSource(source).kind === 'car' && !fs.existsSync(source))
    throw usageError('not-found', `There is no file ${source}.`, 'Check the path given to --source.', { file: source });
}
