import fs from 'node:fs';
import path from 'node:path';
import { messageOf, usageError } from '../support/errors.ts';
import { decodeUnicode } from '../support/text.ts';
import { parseSettings } from './parse-settings.ts';
import type { SettingsInput } from './settings.ts';

export const CONFIG_FILE = 'pinpress.config.json';

const PATHS = ['out', 'theme', 'cache', 'state', 'car', 'status'] as const;

/** V8 tells the place of a mistake only in its message, and not for every mistake. */
function lineOfMistake(text: string, error: unknown): number | undefined {
  const position = /at position (\d+)/.exec(messageOf(error))?.[1];
  return position === undefined ? undefined : text.slice(0, text.search(/\S/) + Number(position)).split('\n').length;
}

/** The settings in a file, checked, with its paths made relative to the file. The default file may be absent. */
export function readConfigFile(named?: string, dir = '.'): SettingsInput {
  const file = named ?? path.join(dir, CONFIG_FILE);
  if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) {
    if (!named) return {};
    throw usageError('not-found', `There is no settings file ${file}.`, 'Check the path given to --config.', { file });
  }
  const text = decodeUnicode(fs.readFileSync(file));
  if (text === undefined)
    throw usageError('bad-settings-file', `${file} is not Unicode text.`, 'Save it as UTF-8.', { file });
  let config: SettingsInput;
  try {
    config = JSON.parse(text.trim() || '{}');
  } catch (error) {
    throw usageError(
      'bad-settings-file',
      `${file} is not valid JSON: ${messageOf(error)}.`,
      'JSON allows no comments and no comma after the last item.',
      { file, line: lineOfMistake(text, error) },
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
