import { fingerprint } from '../support/hash.ts';

const MAX_BYTES = 80;
const BEYOND_ASCII = /[^ -~]/;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|(com|lpt)[\d¹²³])$/;

function dashed(text: string): string {
  return text
    .replace(/['’]|\p{Variation_Selector}/gu, '')
    .replace(/[^\p{L}\p{N}\p{M}]+/gu, '-')
    .replace(/^-|-$/g, '');
}

/** The same as `dashed` for lower-case ASCII, without the cost of Unicode's tables. */
function dashedAscii(text: string): string {
  const words = text.replaceAll("'", '').match(/[a-z\d]+/g) ?? [];
  return words.join('-');
}

function shorten(slug: string): string {
  if (Buffer.byteLength(slug) <= MAX_BYTES) return slug;
  const cut = Buffer.from(slug)
    .toString('utf8', 0, MAX_BYTES)
    .replace(/\ufffd+$/, '');
  return cut.replace(/-[^-]{0,20}$/, '');
}

/** Readable words for a URL, in any script. Latin letters lose their accents. */
export function slugify(text: string): string {
  const start = text.slice(0, 400);
  if (!BEYOND_ASCII.test(start)) return shorten(dashedAscii(start.toLowerCase()));
  const plain = start
    .normalize('NFKD')
    .toLowerCase()
    .replace(/(?<=[a-z])\p{M}+/gu, '');
  return shorten(dashed(plain.normalize('NFC')));
}

/**
 * A folder name that stands for `name` alone, on any file system: where more than letter case or spacing had to go,
 * as with `C++` and `C#`, a short hash keeps names apart.
 */
export function folderName(name: string): string {
  const lower = name.normalize('NFKC').toLowerCase().trim();
  const slug = shorten(dashed(lower));
  const faithful = slug === lower.replace(/[\s_-]+/g, '-') && !WINDOWS_DEVICE.test(slug);
  return faithful && slug ? slug : [slug, fingerprint(lower).slice(0, 6)].filter(Boolean).join('-');
}

export interface Tag {
  name: string;
  slug: string;
}

export function toTag(name: string): Tag {
  const bare = name
    .replace(/^#(?=.)/, '')
    .slice(0, 100)
    .replace(/\p{Surrogate}$/u, '');
  return { name: bare, slug: folderName(bare) };
}
