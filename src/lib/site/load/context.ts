import { type Idol, readIdols } from '../../archive/lists.ts';
import type { Reader } from '../../archive/reader.ts';
import type { Root } from '../../archive/root.ts';
import { toRef } from '../../archive/schemas.ts';
import type { EntryOptions } from '../../content/entry.ts';
import type { MediaLibrary } from '../../content/media/library.ts';
import { canonicalId } from '../../ipfs/peer-id.ts';
import type { Observer } from '../../support/events.ts';
import { fingerprint } from '../../support/hash.ts';
import type { Settings } from '../../support/settings.ts';
import { dayIn } from '../../support/time.ts';
import type { Dated, OutsideFacts } from './blog.ts';

export interface LoadOptions {
  settings: Settings;
  library: MediaLibrary;
  /** Classes that authors may use, from the theme's safelist. */
  keptClasses: readonly string[];
  observer: Observer;
  /** Repeat an earlier build, in place of finding out what is available now. */
  replay?: OutsideFacts | undefined;
}

export interface LoadContext extends LoadOptions, Omit<EntryOptions, 'role'> {
  reader: Reader;
}

export const USERS_AT_ONCE = 16;

/** A `Qm…` string may be a CID or a user id, so both readings are kept. */
export function hiddenKeys(hide: string[]): Set<string> {
  return new Set(hide.flatMap((name) => [canonicalId(name), toRef(name)?.key ?? name]));
}

export async function visibleIdols(reader: Reader, root: Root, hide: string[]): Promise<Idol[]> {
  const hidden = hiddenKeys(hide);
  return (await readIdols(reader, root.idols)).filter(({ id }) => !hidden.has(canonicalId(id)));
}

/** Covers all that a remembered result depends on besides its CID. */
export function memoKey({ settings, keptClasses }: Pick<LoadOptions, 'settings' | 'keptClasses'>): string {
  return fingerprint([settings.timeZone, settings.hide, settings.publishOriginals, settings.limits, keptClasses]);
}

export function dated(time: number | undefined, { settings }: LoadOptions): Dated {
  return time === undefined ? {} : { time, day: dayIn(time, settings.timeZone) };
}
