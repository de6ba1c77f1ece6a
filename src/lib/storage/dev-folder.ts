import path from 'node:path';
import { usageError } from '../support/errors.ts';
import { realPath } from '../support/files.ts';

/** In the cache folder: all that `dev` makes from drafts. The dot keeps it out of any folder that is packed. */
export const DEV_FOLDER = '.pinpress-dev';

/** Keeps every other command away from drafts. */
export function refuseDevFolder(...places: (string | undefined)[]): void {
  const inside = places.find((place) => place && realPath(place).split(path.sep).includes(DEV_FOLDER));
  if (!inside) return;
  throw usageError(
    'dev-folder',
    `${inside} belongs to pinpress dev, and may hold drafts.`,
    'Run pinpress build on your own folder, and use the site that it writes.',
    { file: inside },
  );
}
