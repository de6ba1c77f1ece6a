import { decodeHTMLStrict } from 'entities/decode';

/** Groups: the name, and the value in double or in single quotes. An entity that names a file does not match. */
const DECLARATION = /<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')\s*>/g;
/** A reference, whose name is the group, or a stretch in which references mean nothing. */
const REFERENCE = /<!\[CDATA\[.*?(?:\]\]>|$)|<!--.*?(?:-->|$)|&([\w.:-]+);/gs;
const MAX_NESTING = 8;
/** What entities may add, as a multiple of the file's length and in characters. */
const MAX_GROWTH = 16;
const MAX_ADDED = 16_000_000;

const asReference = (character: string): string => `&#${character.codePointAt(0)};`;

/** Replaces a file's own entities, and those of HTML, by their text. The result has still to be cleaned. */
export function expandEntities(xml: string, removed: Set<string>): string {
  const values = new Map<string, string>();
  const body = xml.replace(DECLARATION, (_all, name: string, doubleQuoted?: string, singleQuoted?: string) => {
    const value = doubleQuoted ?? singleQuoted ?? '';
    // Quotes in plain text must not end the attribute that it is put in.
    if (!values.has(name)) values.set(name, value.includes('<') ? value : value.replace(/["']/g, asReference));
    return '';
  });
  let allowance = Math.min(xml.length * MAX_GROWTH, MAX_ADDED);

  const expand = (text: string, depth: number): string =>
    text.replace(REFERENCE, (written, name?: string) => {
      if (!name) return written;
      const value = values.get(name);
      if (value === undefined) {
        const decoded = decodeHTMLStrict(written);
        if (decoded !== written) return [...decoded].map(asReference).join('');
        removed.add('an entity that is not defined in the file');
        return '';
      }
      if (depth >= MAX_NESTING || value.length > allowance) {
        removed.add('entities that expand too far');
        return '';
      }
      allowance -= value.length;
      return expand(value, depth + 1);
    });
  return expand(body, 0);
}
