// The ways in which systems treat the names of files differently.

/** What Windows and macOS leave in a folder that was only looked at, beyond dot files. */
const SYSTEM_FILE = /^((eh)?thumbs\.db|desktop\.ini|icon\r)$/i;

export const isSystemFile = (name: string): boolean => SYSTEM_FILE.test(name);

/** The spelling by which Windows and macOS compare names: `Straße` and `strasse` may be one file there. */
export function foldName(name: string): string {
  const lower = name.toLowerCase();
  if (!/[^ -~]/.test(lower)) return lower;
  // The dotless i is the one letter that case folding keeps apart from what its capital leads back to.
  return lower.normalize('NFD').replace(/[^ı]+/g, (letters) => letters.toUpperCase().toLowerCase());
}
