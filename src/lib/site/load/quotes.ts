import { readArticle } from '../../archive/article.ts';
import { Findings } from '../../archive/findings.ts';
import { memoize } from '../../archive/memoize.ts';
import { Reader } from '../../archive/reader.ts';
import { strangerLimits } from '../../config/limits.ts';
import { milliseconds } from '../../config/settings.ts';
import { textOf } from '../../content/html.ts';
import { detectLanguage } from '../../content/language.ts';
import { renderMarkdown } from '../../content/markdown/index.ts';
import { shownText } from '../../content/summary.ts';
import { canonicalId } from '../../ipfs/peer-id.ts';
import { mapParallel, withDeadline } from '../../support/concurrency.ts';
import { MalformedError, UnavailableError } from '../../support/errors.ts';
import { counted, oneLine, truncate } from '../../support/text.ts';
import type { Item, OutsideFacts, Quote } from './blog.ts';
import type { LoadContext } from './context.ts';
import { authorshipOf, type Owner } from './owner.ts';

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
    const article = await readArticle(reader, cid);
    const { content, attachments, owner, lang } = article;
    const title = shownText(truncate(article.title, SOURCE_LENGTH), article, reader.limits);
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

/** The items that a recorded build quoted. */
function recordedItems(items: Item[], quoted: OutsideFacts['quoted']): Item[] {
  const areListedQuoted = 'only' in quoted;
  const listed = new Set(areListedQuoted ? quoted.only : quoted.except);
  return items.filter(({ cid }) => listed.has(cid) === areListedQuoted);
}

/**
 * Looks up other people's items for as long as the budget lasts; what the cache and CAR files hold costs none of it.
 * An item that may be the owner's, and is not among their `comments`, was deleted: it counts as if no source had it.
 */
export async function loadQuotes(
  { reader, effort, replay, observer }: LoadContext,
  items: Item[],
  { owner, comments }: { owner: Owner; comments: ReadonlySet<string> },
): Promise<Quotes> {
  const { misses, signal, knownUnavailable, limits } = reader.context;
  const wanted = replay ? recordedItems(items, replay.quoted) : items.toReversed();
  // Those tried least go first, so that items which never answer cannot take every build's budget.
  wanted.sort((a, b) => misses.tries(a.cid) - misses.tries(b.cid));
  const quotes = new Map<string, Quote>();
  const findings = new Findings();
  // A backup hears of an item only once it is known to be shown.
  const context = {
    ...reader.context,
    onFile: undefined,
    knownUnavailable: new Map(knownUnavailable),
    limits: strangerLimits(limits),
  };
  let done = 0;
  let unattributed = 0;
  await withDeadline(replay ? Number.POSITIVE_INFINITY : milliseconds(effort.lookupBudget), [signal], (deadline) => {
    const lookupReader = new Reader(context, { deadline, optional: !replay, rememberMisses: !replay }, findings);
    return mapParallel(wanted, effort.concurrency, async ({ cid, key }) => {
      const quote = await memoize(lookupReader, `quote:${cid}`, (own) => readQuote(own, cid));
      observer.onProgress?.({ phase: 'Looking up liked items', done: ++done, total: wanted.length });
      if (!quote || reader.hides(quote.owner)) return;
      const authorship = comments.has(key) ? 'other' : authorshipOf(owner, quote.owner);
      if (authorship === 'unknown') unattributed++;
      if (authorship !== 'other') return;
      quotes.set(key, quote);
      reader.context.onFile?.(cid);
    });
  });
  if (unattributed > 0)
    reader.findings.warnings.push({
      code: 'quote-unattributed',
      message: `${counted(unattributed, 'liked or answered item')} cannot be told from a post that the owner deleted, for want of an owner_id, and so only the CID is shown.`,
    });
  const cidsOf = (isQuoted: boolean): string[] =>
    items.filter(({ key }) => quotes.has(key) === isQuoted).map(({ cid }) => cid);
  return {
    quotes,
    missing: findings.missing,
    quoted: quotes.size * 2 < items.length ? { only: cidsOf(true) } : { except: cidsOf(false) },
  };
}
