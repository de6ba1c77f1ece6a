import type { Reader } from '../../archive/reader.ts';
import type { Root } from '../../archive/root.ts';
import type { Ref } from '../../archive/schemas.ts';
import type { Settings } from '../../config/settings.ts';
import type { MediaLibrary } from '../../content/media/library.ts';
import type { Image } from '../../content/media/types.ts';
import type { Observer } from '../../support/events.ts';
import { fingerprint } from '../../support/hash.ts';
import { dayIn, type Moment } from '../../support/time.ts';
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

export interface LoadContext extends LoadOptions {
  reader: Reader;
  blogLanguage: string | undefined;
}

export const USERS_AT_ONCE = 16;
/** Why a file is not read in a replay. */
export const UNAVAILABLE_IN_RECORD = 'it was unavailable when the site was built';

export async function loadImage(
  { library }: LoadContext,
  reader: Reader,
  ref: Ref | undefined,
  use: Image['use'],
): Promise<Image | undefined> {
  const media = ref && !reader.hides(ref.key) ? await library.describe(reader, ref.cid, 'image', use) : undefined;
  return media?.kind === 'image' ? media : undefined;
}

/** Covers all that a remembered result depends on besides its CID. */
export function memoKey({ settings, keptClasses }: Pick<LoadOptions, 'settings' | 'keptClasses'>, root: Root): string {
  return fingerprint([
    root.site.language,
    settings.timeZone,
    settings.hide,
    settings.publishOriginals,
    settings.math,
    settings.limits,
    keptClasses,
  ]);
}

export function dated(moment: Moment | undefined, { settings }: LoadOptions): Dated {
  return moment ? { time: moment.time, day: dayIn(moment, settings.timeZone) } : {};
}
