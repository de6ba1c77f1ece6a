import type { Reader } from '../../archive/reader.ts';
import type { Root } from '../../archive/root.ts';
import type { Ref } from '../../archive/schemas.ts';
import type { Settings } from '../../config/settings.ts';
import { MediaLibrary } from '../../content/media/library.ts';
import type { Image } from '../../content/media/types.ts';
import { type Cache, stageKey } from '../../storage/cache.ts';
import { Store } from '../../storage/store.ts';
import { pick } from '../../support/collections.ts';
import type { Observer } from '../../support/events.ts';
import { dayIn, type Moment } from '../../support/time.ts';
import type { Dated, OutsideFacts } from './blog.ts';

/** The settings that shape what is read. Loading is given no others, so none can be missing from the memo's key. */
const SHAPING = ['timeZone', 'hide', 'publishOriginals', 'math', 'limits'] as const;
/** Those that only say how hard to try. */
const EFFORT = ['concurrency', 'allowMissing', 'lookupBudget', 'followTimeout'] as const;

export interface LoadOptions {
  settings: Pick<Settings, (typeof SHAPING)[number]>;
  effort: Pick<Settings, (typeof EFFORT)[number]>;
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

export function loadOptions(
  all: Settings,
  { cache, observer }: { cache: Cache; observer: Observer },
  keptClasses: readonly string[] = [],
): LoadOptions {
  const settings = pick(all, SHAPING);
  return { settings, effort: pick(all, EFFORT), library: new MediaLibrary(cache, settings), keptClasses, observer };
}

/** What earlier builds into `dir` worked out with the same options. */
export function openMemo(cache: Cache, dir: string, { settings, keptClasses }: LoadOptions, root: Root): Store {
  return new Store({ cache, name: stageKey('memo', [dir, settings, keptClasses, root.site.language]) });
}

export function dated(moment: Moment | undefined, { settings }: LoadOptions): Dated {
  return moment ? { time: moment.time, day: dayIn(moment, settings.timeZone) } : {};
}
