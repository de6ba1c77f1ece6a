import { readArticle } from '../../archive/article.ts';
import { emptyNotes, type Reader } from '../../archive/reader.ts';
import { textOf } from '../../content/html.ts';
import { detectLanguage } from '../../content/language.ts';
import { renderMarkdown } from '../../content/markdown/index.ts';
import { canonicalId } from '../../ipfs/peer-id.ts';
import { mapParallel, withDeadline } from '../../support/concurrency.ts';
import { MalformedError, UnavailableError } from '../../support/errors.ts';
import { milliseconds } from '../../support/settings.ts';
import { oneLine, truncate } from '../../support/text.ts';
import type { Item, OutsideFacts, Quote } from './blog.ts';
import type { LoadContext } from './context.ts';

const EXCERPT_LENGTH = 200;
const SOURCE_LENGTH = 800;

async function excerptOf(source: string, reader: Reader): Promise<string> {
  const files = new Map<string, undefined>();
  const fetchFiles = async (wanted: Map<string, unknown>): Promise<void> => {
    for (const key of wanted.keys()) files.set(key, undefined);
  };
  const options = {
    dialect: 'prose',
    hashtags: false,
    idPrefix: '_',
    keptClasses: [],
    limits: reader.limits,
    files,
    fetchFiles,
  } as const;
  return renderMarkdown(source, options).then(
    ({ html }) => textOf(html),
    () => oneLine(source),
  );
}

async function readQuote(reader: Reader, cid: string): Promise<Quote | undefined> {
  try {
    const { title, content, attachments, owner, lang } = await readArticle(reader, cid);
    const words = (await excerptOf(truncate(content, SOURCE_LENGTH), reader)) || (attachments[0]?.caption ?? '');
    const quote = { title: truncate(title, EXCERPT_LENGTH), excerpt: truncate(words, EXCERPT_LENGTH) };
    return { ...quote, owner: canonicalId(owner), ...detectLanguage(`${quote.title} ${quote.excerpt}`, lang) };
  } catch (error) {
    if (error instanceof MalformedError || error instanceof UnavailableError) return undefined;
    throw error;
  }
}

export interface Quotes {
  quotes: Map<string, Quote>;
  quoted: OutsideFacts['quoted'];
  /** Items that no source had. */
  missing: string[];
}

/** Looks up other people's items for as long as the budget lasts. What the cache and CAR files hold costs none of it. */
export async function loadQuotes(
  { reader, settings, replay, hidden, observer }: LoadContext,
  items: Item[],
): Promise<Quotes> {
  const { misses, signal } = reader.context;
  const recorded = replay && new Set('only' in replay.quoted ? replay.quoted.only : replay.quoted.except);
  const wanted = replay
    ? items.filter(({ cid }) => recorded?.has(cid) === 'only' in replay.quoted)
    : [...items].reverse();
  // Those tried least go first, so that items which never answer cannot take every build's budget.
  wanted.sort((a, b) => misses.tries(a.cid) - misses.tries(b.cid));
  const quotes = new Map<string, Quote>();
  const notes = emptyNotes();
  let done = 0;
  await withDeadline(replay ? Number.POSITIVE_INFINITY : milliseconds(settings.lookupBudget), [signal], (deadline) => {
    const casual = reader.with({ deadline, optional: !replay, rememberMisses: !replay }, notes);
    return mapParallel(wanted, settings.concurrency, async ({ cid, key }) => {
      const quote = await casual.remember(`quote:${cid}`, (own) => readQuote(own, cid));
      if (quote && !hidden.has(quote.owner)) quotes.set(key, quote);
      observer.onProgress?.({ phase: 'Looking up liked items', done: ++done, total: wanted.length });
    });
  });
  const cidsOf = (found: boolean): string[] =>
    items.filter(({ key }) => quotes.has(key) === found).map(({ cid }) => cid);
  return {
    quotes,
    missing: notes.missing,
    quoted: quotes.size * 2 < items.length ? { only: cidsOf(true) } : { except: cidsOf(false) },
  };
}
