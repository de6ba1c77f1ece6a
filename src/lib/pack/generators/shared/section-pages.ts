import { MalformedError, malformedError } from '../../../support/errors.ts';
import { type Fields, splitFrontMatter } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';

/** Reads each section's own page once. One that is unreadable and mentions `privacyMark` throws for its posts. */
export function sectionReader(listing: Listing, privacyMark?: RegExp): (file: string) => Fields {
  const known = new Map<string, Fields>();
  const read = (file: string): Fields => {
    const text = listing.read(file);
    try {
      return splitFrontMatter(text).fields;
    } catch (error) {
      if (!(error instanceof MalformedError)) throw error;
      if (!privacyMark?.test(text)) return new Map();
      throw malformedError(
        'skipped-maybe-draft',
        `${file} may make it a draft, but ${error.message}; correct that file`,
      );
    }
  };
  return (file) => {
    const fields = known.get(file) ?? read(file);
    known.set(file, fields);
    return fields;
  };
}
