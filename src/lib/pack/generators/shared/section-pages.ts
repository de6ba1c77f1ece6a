import { malformedError } from '../../../support/errors.ts';
import { type Fields, orFault, splitFrontMatter } from '../../front-matter/parse.ts';
import type { Listing } from '../../source/files.ts';

/** Reads each section's own page once. One that is unreadable and mentions `privacyMark` throws for its posts. */
export function sectionReader(listing: Listing, privacyMark?: RegExp): (file: string) => Fields {
  const known = new Map<string, Fields>();
  const read = (file: string): Fields => {
    const text = listing.read(file);
    const fields = orFault(() => splitFrontMatter(text).fields);
    if (!(fields instanceof Error)) return fields;
    if (!privacyMark?.test(text)) return new Map();
    throw malformedError(
      'skipped-maybe-draft',
      `${file} may make it a draft, but ${fields.message}; correct that file`,
    );
  };
  return (file) => {
    const fields = known.get(file) ?? read(file);
    known.set(file, fields);
    return fields;
  };
}
