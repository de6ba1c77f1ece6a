import { hasStandIn } from '../lib/render/search/folding.ts';
import { fromIndexWords, type Piece } from '../lib/render/search/index-text.ts';
import { type Phrase, parseQuery, type Term } from '../lib/render/search/query.ts';
import { isPair } from '../lib/render/search/words.ts';
import { type Index, type Match, openIndex } from './pagefind.ts';

export interface Question {
  id: number;
  /** The URL of the index's folder. */
  index: string;
  query: string;
  tag: string;
  year: string;
  from: number;
  count: number;
}

export interface Hit {
  path: string;
  day: string;
  lang: string;
  title: Piece[];
  excerpt: Piece[];
}

export interface Answer {
  id: number;
  from: number;
  /** None where the search failed. */
  total: number | undefined;
  hits: Hit[];
}

interface Found {
  match: Match;
  score: number;
  words: number[];
}

type Filters = Record<string, string>;

const EXACT_BONUS = 1.8;
const TITLE_BONUS = 5;
/** "runni" is on its way to "running", which the index knows as "run". */
const LONGEST_ENDING = 4;
const SHORTEST_STEM = 3;
const EXCERPT_WORDS = 32;

function intersect(all: Map<string, Found>[], join: (parts: Found[]) => number[]): Map<string, Found> {
  const both = new Map<string, Found>();
  for (const [id, { match }] of all[0] ?? []) {
    const parts = all.flatMap((found) => found.get(id) ?? []);
    const words = parts.length === all.length ? join(parts) : [];
    if (words.length > 0) both.set(id, { match, words, score: parts.reduce((sum, { score }) => sum + score, 0) });
  }
  return both;
}

/** The places of the words that make up the phrase, given where each of its terms stands. */
function placesOf({ terms, tail }: Phrase, found: Found[]): number[] {
  let matches = (found[0]?.words ?? []).map((start) => ({ start, end: start }));
  terms.forEach(({ text, distance }, index) => {
    const before = terms[index - 1]?.text;
    if (before === undefined) return;
    const places = new Set(found[index]?.words);
    // The parts of a compound share one place. So do two terms that find the same word, which is no match.
    const maySharePlace = !text.startsWith(before) && !before.startsWith(text);
    const steps = maySharePlace ? [distance, 0] : [distance];
    matches = matches.flatMap(({ start, end }) => {
      const step = steps.find((length) => places.has(end + length));
      return step === undefined ? [] : { start, end: end + step };
    });
  });
  return matches.flatMap(({ start, end }) => Array.from({ length: end - start + 1 + tail }, (_, step) => start + step));
}

/** A shorter number, or a word short of a vowel sign, is another thing altogether. */
const mayHaveEnding = (term: string): boolean => !isPair(term) && !hasStandIn(term) && !/\d$/.test(term);

async function hitOf({ match, words: marks }: Found): Promise<Hit> {
  const { raw_url: url, content, meta } = await match.data();
  const facts = Uint8Array.from(atob((url.split('.')[1] ?? '').replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
    byte.charCodeAt(0),
  );
  const [path = '', day = '', lang = ''] = new TextDecoder().decode(facts).split('|');
  const words = content.split(/\s+/);
  const title = meta.title?.split(/\s+/).filter(Boolean) ?? [];
  const firstMark = Math.min(...marks.filter((at) => at >= title.length).slice(0, 1000));
  const length = EXCERPT_WORDS * (isPair(words[firstMark] ?? words[title.length] ?? '') ? 2 : 1);
  const start = Math.max(
    title.length,
    Number.isFinite(firstMark) ? Math.min(firstMark - length / 4, words.length - length) : 0,
  );
  const excerpt = fromIndexWords(words.slice(start, start + length), new Set(marks.map((at) => at - start)));
  if (start > title.length) excerpt.unshift({ text: '… ', marked: false });
  if (start + length < words.length) excerpt.push({ text: ' …', marked: false });
  return { path, day, lang, excerpt, title: fromIndexWords(title, new Set(marks)) };
}

/**
 * Searches the segments as if they were one index. Each segment alone would drop a term that it lacks, and weigh a
 * term by how rare it is there, so terms are looked up one by one and joined and weighed here.
 */
export class SearchEngine {
  readonly #index: Index;
  #last: { key: string; ranked: Found[] } | undefined;

  private constructor(index: Index) {
    this.#index = index;
  }

  static async open(base: string): Promise<SearchEngine> {
    return new SearchEngine(await openIndex(base));
  }

  async search({
    query,
    tag,
    year,
    from,
    count,
  }: Omit<Question, 'id' | 'index'>): Promise<{ total: number; hits: Hit[] }> {
    const key = JSON.stringify([query, tag, year]);
    if (this.#last?.key !== key)
      this.#last = { key, ranked: await this.#rank(query, { ...(tag && { tag }), ...(year && { year }) }) };
    const { ranked } = this.#last;
    const hits = await Promise.all(ranked.slice(from, from + count).map(hitOf));
    if (this.#index.failures.length > 0) throw this.#index.failures[0];
    return { total: ranked.length, hits };
  }

  async #rank(query: string, filters: Filters): Promise<Found[]> {
    if (!query) return (await this.#lookUp(null, filters)).map(({ match }) => ({ match, score: 0, words: [] }));
    const phrases = await Promise.all(parseQuery(query).map((phrase) => this.#findPhrase(phrase, filters)));
    return [...intersect(phrases, (parts) => parts.flatMap(({ words }) => words)).values()].sort(
      (a, b) => b.score - a.score,
    );
  }

  async #findPhrase(phrase: Phrase, filters: Filters): Promise<Map<string, Found>> {
    const found = await Promise.all(phrase.terms.map((term) => this.#findWholeOrParts(term, filters)));
    return intersect(found, (parts) => placesOf(phrase, parts));
  }

  async #findWholeOrParts({ text, parts }: Term, filters: Filters): Promise<Map<string, Found>> {
    if (parts.length === 0) return this.#findTerm(text, filters);
    const terms = parts.map((part) => ({ text: part, parts: [], distance: 1 }));
    const [whole, apart] = await Promise.all([
      this.#findTerm(text, filters),
      this.#findPhrase({ terms, tail: 0 }, filters),
    ]);
    for (const [id, found] of apart) if (!whole.has(id)) whole.set(id, { ...found, score: found.score / parts.length });
    return whole;
  }

  async #findTerm(term: string, filters: Filters): Promise<Map<string, Found>> {
    const all = (await this.#lookUp(term, filters)).map((found) => ({
      ...found,
      word: found.match.scores?.[0]?.search_term ?? '',
    }));
    let kept = all.filter(({ word, stem }) => word.startsWith(stem));
    if (kept.length === 0 && mayHaveEnding(term)) {
      const longest = all.reduce(
        (length, { word }) => Math.max(length, word.length),
        Math.max(SHORTEST_STEM, term.length - LONGEST_ENDING),
      );
      kept = all.filter(({ word }) => word.length === longest);
    }
    const posts = this.#index.segments.reduce((sum, segment) => sum + segment.posts, 0);
    const rarity = Math.log(1 + (posts - kept.length + 0.5) / (kept.length + 0.5));
    return new Map(
      kept.map(({ id, match, word, stem }) => {
        const inText = (match.scores?.[0]?.pagefind_tf ?? 0) * (word === stem ? EXACT_BONUS : 1);
        return [
          id,
          { match, words: match.words, score: rarity * (inText + (match.matchedMetaFields ? TITLE_BONUS : 0)) },
        ];
      }),
    );
  }

  /** Newest first, as far as segments tell. */
  async #lookUp(term: string | null, filters: Filters): Promise<{ id: string; match: Match; stem: string }[]> {
    const replies = await Promise.all(this.#index.segments.map(({ segment }) => segment.search(term, { filters })));
    return replies.flatMap(({ results, search_keywords: stems }, at) =>
      results.map((match) => ({ id: `${at}:${match.id}`, match, stem: stems?.[0] ?? '' })),
    );
  }
}
