/** Groups: the digits of a hexadecimal escape, or the character of a plain one. */
const ESCAPE = /\\(?:([\da-f]{1,6})(?:\r\n|[ \t\n\r\f])?|(.))/gis;
/** Takes an escape whole, as half of one would give the text after it a new meaning. */
const IMPORT = /@import(?:"[^"]*"?|'[^']*'?|\([^)]*\)?|\\.|[^;"'(\\]){0,2000};?/gis;
/** Groups: the address in double quotes, in single quotes, or bare. Every `url(` matches, closed or not. */
const URL_FUNCTION = /url\(\s*(?:"([^"]*)"?\s*|'([^']*)'?\s*|([^)]*))\)?/gi;
/** Functions that take an address as a plain string. */
const OTHER_LOADERS = /(?:image-set|image|src)\(/gi;
const FRAGMENT = /^#[\p{L}\p{N}_.:%-]+$/u;
/** The data starts with the signature of WOFF, TrueType or OpenType, since tools disagree on the type's name. */
const FONT = /^data:(?:(?:font|application)\/[\w.+-]+)?(?:;charset=[\w-]+)?;base64,(?:d09G|AAEAA|dHJ1Z|T1RUT)[\w+/=]*$/;

export const EMBEDDED_PICTURE = /^data:image\/(?:png|jpe?g|gif|webp);base64,[\w+/=]+$/;

export interface Cleaning {
  /** Gains a few words for each kind of thing that is taken out. */
  removed: Set<string>;
  /** Set for an SVG inside another, which may embed no pictures in its turn. */
  isNested: boolean;
}

/** Spells out escaped letters, so that `\75rl` reads `url`. Other escapes are ended, so that they cannot join them. */
function spellOut(css: string): string {
  return css.replace(ESCAPE, (written, digits?: string, plain?: string) => {
    const character = plain ?? String.fromCodePoint(Math.min(Number.parseInt(digits ?? '', 16), 0x10ffff));
    if (/^[a-zA-Z-]$/.test(character)) return character;
    return digits ? `\\${digits} ` : written;
  });
}

/** A style sheet or an attribute's value, less whatever would load something from outside the file. */
export function cleanCss(css: string, { removed, isNested }: Cleaning): string {
  const remove = (what: string, replacement: string): string => {
    removed.add(what);
    return replacement;
  };
  // Each replacement starts with a space, so that what stood on either side cannot join into a new name.
  return spellOut(css)
    .replace(IMPORT, () => remove('a style sheet from elsewhere', ' '))
    .replace(OTHER_LOADERS, () => remove('a font or picture from elsewhere', ' removed('))
    .replace(URL_FUNCTION, (_all, doubleQuoted?: string, singleQuoted?: string, bare?: string) => {
      const url = (doubleQuoted ?? singleQuoted ?? bare ?? '').replace(/\s+/g, '');
      const isInside = FRAGMENT.test(url) || FONT.test(url) || (!isNested && EMBEDDED_PICTURE.test(url));
      return isInside ? `url(${url})` : remove('a font or picture from elsewhere', ' none ');
    });
}
