// The ids that other tools give to headings, which writers' links were made for.
import { slug as githubSlug } from 'github-slugger';

/** Zola spells these out, and no Unicode form does. */
const SPELT_OUT: Record<string, string> = {
  ß: 'ss',
  æ: 'ae',
  œ: 'oe',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  þ: 'th',
  ı: 'i',
};

function hugoSlug(text: string): string {
  const kept = text.toLowerCase().replace(/[^\p{L}\p{Nd}_ -]/gu, '');
  return kept.replaceAll(' ', '-') || 'heading';
}

/** Kramdown's own rule. Under Jekyll it follows GitHub's. */
function kramdownSlug(text: string): string {
  const kept = text.replace(/^[^A-Za-z]+|[^A-Za-z\d -]/g, '');
  return kept.replaceAll(' ', '-').toLowerCase() || 'section';
}

function zolaSlug(text: string): string {
  const unaccented = text.normalize('NFKD').toLowerCase().replace(/\p{M}/gu, '');
  const latin = unaccented.replace(/[^ -~]/g, (letter) => SPELT_OUT[letter] ?? letter);
  return latin.replace(/[^\p{L}\p{N}]+/gu, '-').replace(/^-|-$/g, '');
}

/** The commonest first, since the first to ask for an id gets it. */
export const HEADING_SLUGS: ((text: string) => string)[] = [githubSlug, hugoSlug, kramdownSlug, zolaSlug];

/** Gives `notes`, `notes-1` and `notes-2` when asked for `notes` three times, as all of these tools do. */
export function numbering(): (stem: string) => string {
  const repeats = new Map<string, number>();
  return (stem) => {
    let id = stem;
    while (repeats.has(id)) {
      const repeat = (repeats.get(stem) ?? 0) + 1;
      repeats.set(stem, repeat);
      id = `${stem}-${repeat}`;
    }
    repeats.set(id, 0);
    return id;
  };
}
