import fs from 'node:fs';
import path from 'node:path';
import { CONFIG_FILE, readConfigFile } from '../lib/config/config-file.ts';
import type { Options } from '../lib/session/setup.ts';
import { realPath } from '../lib/support/files.ts';
import { log, observer } from './terminal.ts';

/** `config` is false after `--no-config`. */
export type Flags = Options & { config?: string | false; json?: boolean };

const isFile = (file: string): boolean => fs.existsSync(file) && fs.statSync(file).isFile();

/** Where settings are looked for: the file named, else the working folder's, and then that of a source folder. */
export function settingsPlaces(source: string | undefined, config: Flags['config']): string[] {
  if (config !== undefined) return config ? [config] : [];
  return [CONFIG_FILE, ...(source ? [path.join(source, CONFIG_FILE)] : [])];
}

/** The settings file to read. One that was named is given even if it is absent. */
export function settingsFileFor(source: string | undefined, config: Flags['config']): string | undefined {
  return config || settingsPlaces(source, config).find(isFile);
}

const isFolderOf = (file: string, dir: string): boolean =>
  fs.existsSync(dir) && realPath(dir) === realPath(path.dirname(file));

/** The settings file, with the flags over it. */
export function optionsOf<T extends Flags>(
  source: string | undefined,
  { config, json, ...flags }: T,
  tell: (message: string) => void = log,
): Options & Omit<T, 'config' | 'json'> {
  const file = settingsFileFor(source, config);
  const saved = file ? readConfigFile(file) : {};
  if (file) tell(`Using the settings in ${file}.`);
  // Added to, never replaced: hiding one thing must not reveal the others.
  const hide = [...new Set([...(saved.hide ?? []), ...(flags.hide ?? [])])];
  // A blog's own folder stands for the source that its settings name. What else lies there is not for publishing.
  const isBlogFolder = source && file && saved.source && isFolderOf(file, source);
  return { ...saved, ...(source && !isBlogFolder && { source }), ...flags, hide, ...observer };
}
