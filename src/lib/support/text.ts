import { orNothing } from './or-nothing.ts';

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the characters that XML forbids
const UNPRINTABLE = /[\0-\x08\x0b\x0c\x0e-\x1f\x7f\ufffe\uffff]|\p{Surrogate}/gu;

/** What `printable` may have to change. Without the `u` flag, a pattern passes over clean text several times as fast. */
const MAY_BE_UNPRINTABLE = /[^\t\n -~\x80-\ud7ff\ue000-\ufffd]/;

/** Text that is safe in HTML, XML and a terminal, with Unix line ends. */
export function printable(text: string): string {
  if (!MAY_BE_UNPRINTABLE.test(text)) return text;
  return text.replace(/\r\n?/g, '\n').replace(UNPRINTABLE, '');
}

export function oneLine(text: string): string {
  return text.replace(/\s{2,}|[^\S ]/g, ' ').trim();
}

/** Cuts at a word where one is near, and never inside a character. */
export function truncate(text: string, length: number): string {
  if (text.length <= length) return text;
  const cut = text.slice(0, length).replace(/\p{Surrogate}$/u, '');
  const space = cut.lastIndexOf(' ');
  return `${(space > length * 0.7 ? cut.slice(0, space) : cut).replace(/[\s,;:.，、。]+$/, '')}…`;
}

/** Code unit order, which is the same on every machine. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function groupDigits(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${groupDigits(count)} ${count === 1 ? one : many}`;
}

export function formatBytes(bytes: number): string {
  const units = ['B', 'KB', 'MB', 'GB', 'TB'];
  const power = Math.min(Math.floor((String(Math.round(bytes)).length - 1) / 3), units.length - 1);
  return `${Number((bytes / 1000 ** power).toFixed(1))} ${units[power]}`;
}

export function parseJsonOrNothing(bytes: Uint8Array): unknown {
  return orNothing(() => JSON.parse(Buffer.from(bytes).toString()));
}

/** A part of a URL, or the text as it is where a `%` in it starts no escape. */
export const percentDecoded = (text: string): string => orNothing(() => decodeURIComponent(text)) ?? text;

/** By the byte-order mark, or else by which half of a first character in ASCII is zero. */
function unicodeEncodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return 'utf-8';
}

/** Decodes UTF-8 or UTF-16, marked or not. Gives nothing for any other bytes. */
export function decodeUnicode(bytes: Uint8Array): string | undefined {
  return orNothing(() => new TextDecoder(unicodeEncodingOf(bytes), { fatal: true }).decode(bytes));
}

/** The bytes with every line ending in `end`, as Git may check a file out. To Git, one with a zero byte is not text. */
export function withLineEnds(bytes: Uint8Array, end: '\n' | '\r\n'): Uint8Array {
  if (bytes.includes(0)) return bytes;
  return Buffer.from(Buffer.from(bytes).toString('latin1').replace(/\r?\n/g, end), 'latin1');
}

/** As it would be typed into a shell. Double quotes are the only ones that cmd.exe and PowerShell share. */
export function quoted(text: string): string {
  if (process.platform !== 'win32') return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  // A closing backslash would escape the quote.
  return /^[\w./:\\-]+$/.test(text) ? text : `"${text.replace(/\\+$/, '$&$&')}"`;
}
