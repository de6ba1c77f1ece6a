import { errorCode } from '../../../support/errors.ts';
import type { Listing } from '../generator.ts';

/** The text of a dot file below the top, which a listing does not name. It is empty if there is no such file. */
export function readHidden(listing: Listing, file: string): string {
  if (file.startsWith('../')) return '';
  try {
    return listing.read(file);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error) ?? '')) return '';
    throw error;
  }
}
