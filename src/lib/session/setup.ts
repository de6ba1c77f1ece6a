import envPaths from 'env-paths';
import { parseSettings } from '../config/parse-settings.ts';
import type { Settings, SettingsInput } from '../config/settings.ts';
import { Cache } from '../storage/cache.ts';
import { refuseDevFolder } from '../storage/dev-folder.ts';
import type { Observer } from '../support/events.ts';
import { realPath } from '../support/files.ts';

/** The settings, and the callbacks and signal with which to follow a command. */
export type Options = SettingsInput & Observer;

/** What a command knows before it opens anything. */
export interface Setup {
  settings: Settings;
  observer: Observer;
  cache: Cache;
  stateDir: string;
  /** The output folder, absolute and with links followed. */
  out: string;
}

/** Checks the settings, and works out the folders that they leave to the system's defaults. */
export function setUp({ onProgress, onWarning, onNotice, signal, ...given }: Options): Setup {
  const settings = parseSettings(given);
  refuseDevFolder(settings.source, settings.out, settings.cache, ...settings.from);
  const defaults = envPaths('pinpress', { suffix: '' });
  return {
    settings,
    observer: { onProgress, onWarning, onNotice, signal } as Observer,
    cache: new Cache(settings.cache ?? defaults.cache),
    stateDir: settings.state ?? defaults.data,
    out: realPath(settings.out),
  };
}
