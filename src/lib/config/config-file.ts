import fs from 'node:fs';
import path from 'node:path';
import { messageOf, UsageError } from '../support/errors.ts';
import { decodeUnicode } from '../support/text.ts';
import { parseSettings } from './parse-settings.ts';
import type { SettingsInput } from './settings.ts';

export const CONFIG_FILE = 'pinpress.config.json';

const PATHS = ['out', 'theme', 'cache', 'state', 'car', 'status'] as const;

/** The settings in a file, checked, with its paths made relative to the file. The default file may be absent. */
export function readConfigFile(named?: string, dir = '.'): SettingsInput {
  const file = named ?? path.join(dir, CONFIG_FILE);
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) {
    if (named) throw new UsageError(`There is no settings file ${file}.`, 'Check the path given to --config.');
    return {};
  }
  const text = decodeUnicode(fs.readFileSync(file));
  if (text === undefined) throw new UsageError(`${file} is not Unicode text.`, 'Save it as UTF-8.');
  let config: SettingsInput;
  try {
    config = JSON.parse(text.trim() || '{}');
  } catch (error) {
    throw new UsageError(
      `${file} is not valid JSON: ${messageOf(error)}.`,
      'JSON allows no comments and no comma after the last item.',
    );
  }
  parseSettings(config, file);
  const beside = (target: string): string => (path.isAbsolute(target) ? target : path.join(path.dirname(file), target));
  const ifLocal = (target: string): string => (fs.existsSync(beside(target)) ? beside(target) : target);
  for (const key of PATHS) if (config[key]) config[key] = beside(config[key]);
  if (config.source) config.source = ifLocal(config.source);
  if (config.from) config.from = config.from.map(ifLocal);
  return config;
}
