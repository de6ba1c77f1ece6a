import { fromIndexWords, type Piece } from '../../lib/search/shared/index-text.ts';
import { parseQuery } from '../../lib/search/shared/query.ts';
import { isUnspaced } from '../../lib/search/shared/words.ts';
import { Index, type Post } from './index-reader.ts';
import { findInRow, type Match, type Matches } from './matches.ts';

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

interface FoundPhrase {
  matches: Matches;
  /** How many words a match covers after its last term. */
  tail: number;
}

interface Results {
  ranked: Post[];
  phrases: FoundPhrase[];
}

const EXACT_BONUS = 1.8;
const TITLE_BONUS = 5;
/** The two constants of BM25, as Pagefind sets them: how soon more matches stop counting, and how much length counts. */
const SATURATION = 1.4;
const LENGTH_SHARE = 0.75;
const EXCERPT_WORDS = 32;

function marksOf(post: Post, { matches, tail }: FoundPhrase): number[] {
  return [...(matches.get(post) ?? [])].flatMap(([start, { end }]) =>
    Array.from({ length: end - start + 1 + tail }, (_, step) => start + step),
  );
}

async function hitOf(post: Post, phrases: FoundPhrase[]): Promise<Hit> {
  const { url, content, meta } = await post.text();
  const marks = phrases.flatMap((phrase) => marksOf(post, phrase)).sort((a, b) => a - b);
  const facts = Uint8Array.from(atob((url.split('.')[1] ?? '').replaceAll('-', '+').replaceAll('_', '/')), (byte) =>
    byte.charCodeAt(0),
  );
  const [path = '', day = '', lang = ''] = new TextDecoder().decode(facts).split('|');
  const words = content.split(/\s+/);
  const title = meta.title?.split(/\s+/).filter(Boolean) ?? [];
  const firstMark = marks.find((at) => at >= title.length) ?? Number.POSITIVE_INFINITY;
  const length = EXCERPT_WORDS * (isUnspaced(words[firstMark] ?? words[title.length] ?? '') ? 2 : 1);
  const start = Math.max(
    title.length,
    Number.isFinite(firstMark) ? Math.min(firstMark - length / 4, words.length - length) : 0,
  );
  const excerpt = fromIndexWords(words.slice(start, start + length), new Set(marks.map((at) => at - start)));
  if (start > title.length) excerpt.unshift({ text: '… ', marked: false });
  if (start + length < words.length) excerpt.push({ text: ' …', marked: false });
  return { path, day, lang, excerpt, title: fromIndexWords(title, new Set(marks)) };
}

/** BM25 over the whole blog, with a phrase counted as one word. */
function scoreOf(post: Post, matches: Matches, { posts, averageLength }: Index): number {
  const inPost: Match[] = [...(matches.get(post)?.values() ?? [])];
  const rarity = Math.log(1 + (posts.length - matches.size + 0.5) / (matches.size + 0.5));
  const frequency = inPost.reduce((sum, { weight }) => sum + weight, 0);
  const relativeLength = 1 - LENGTH_SHARE + (LENGTH_SHARE * post.length) / averageLength;
  const inText = ((SATURATION + 1) * frequency) / (SATURATION * relativeLength + frequency);
  const exactBonus = inPost.some(({ isExact }) => isExact) ? EXACT_BONUS : 1;
  const titleBonus = inPost.some(({ isInTitle }) => isInTitle) ? TITLE_BONUS : 0;
  return rarity * (inText * exactBonus + titleBonus);
}

/** Finds the posts that have every phrase of a query, and ranks them. */
export class SearchEngine {
  readonly #index: Index;
  #last: { key: string; results: Results } | undefined;

  private constructor(index: Index) {
    this.#index = index;
  }

  static async open(base: string): Promise<SearchEngine> {
    return new SearchEngine(await Index.open(base));
  }

  async search({
    query,
    tag,
    year,
    from,
    count,
  }: Omit<Question, 'id' | 'index'>): Promise<{ total: number; hits: Hit[] }> {
    const key = JSON.stringify([query, tag, year]);
    if (this.#last?.key !== key) this.#last = { key, results: await this.#rank(query, { tag, year }) };
    const { ranked, phrases } = this.#last.results;
    const hits = await Promise.all(ranked.slice(from, from + count).map((post) => hitOf(post, phrases)));
    return { total: ranked.length, hits };
  }

  async #rank(query: string, filters: Record<string, string>): Promise<Results> {
    const index = this.#index;
    const chosen = Object.entries(filters).filter(([, value]) => value);
    const [phrases, allowed] = await Promise.all([
      Promise.all(parseQuery(query).map(async ({ terms, tail }) => ({ tail, matches: await findInRow(index, terms) }))),
      Promise.all(chosen.map(([filter, value]) => index.postsWith(filter, value))),
    ]);
    if (query && phrases.length === 0) return { ranked: [], phrases };
    const conditions = [...phrases.map(({ matches }) => matches), ...allowed];
    const ranked = index.posts
      .filter((post) => conditions.every((posts) => posts.has(post)))
      .map((post) => ({ post, score: phrases.reduce((sum, { matches }) => sum + scoreOf(post, matches, index), 0) }))
      .sort((a, b) => b.score - a.score)
      .map(({ post }) => post);
    return { ranked, phrases };
  }
}
