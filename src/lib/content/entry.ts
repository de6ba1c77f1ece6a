import type { Article } from '../archive/article.ts';
import type { Reader } from '../archive/reader.ts';
import { pastLimit } from '../config/limits.ts';
import { keyOfText } from '../ipfs/cid.ts';
import { MalformedError } from '../support/errors.ts';
import { counted, oneLine, truncate } from '../support/text.ts';
import { directBlocks } from './block-direction.ts';
import { directionOf } from './direction.ts';
import { textOf } from './html.ts';
import { detectLanguage, type Language } from './language.ts';
import { OVERHEAD_LENGTH } from './markdown/budget.ts';
import { type MarkdownOptions, type Rendered, renderMarkdown, renderPlain } from './markdown/index.ts';
import type { Heading } from './markdown/renderer.ts';
import type { MediaLibrary } from './media/library.ts';
import type { Media } from './media/types.ts';
import { type Tag, toTag } from './slug.ts';
import { openingOf, shownText, statedSummary, summaryOf } from './summary.ts';

export interface Attachment {
  cid: string;
  caption: string;
  /** None where the file is unavailable or was refused. */
  media: Media | undefined;
}

/** A post or a comment, ready to show. */
export interface Entry extends Language {
  title: string;
  html: string;
  /** The words of `html`. */
  text: string;
  summary: string;
  headings: Heading[];
  /** Those that have no place in the text. */
  attachments: Attachment[];
  /** Every file that it shows or links to. */
  media: Media[];
  tags: Tag[];
  /** Slugs of the posts that it links to. */
  posts: string[];
  /** Slugs of the tags whose pages it links to, if any. */
  tagPages?: string[] | undefined;
}

export interface EntryOptions extends Pick<MarkdownOptions, 'onWork'> {
  library: MediaLibrary;
  settings: { math: boolean };
  keptClasses: readonly string[];
  /** The language that the blog states, for a text that does not show its own. */
  blogLanguage?: string | undefined;
  /** Only posts have tag pages and an outline; a comment shares its post's page. */
  role: 'post' | 'comment';
  /** Parser steps to allow for each character, so that many texts together take time in proportion to their size. */
  workPerByte?: number;
}

async function renderContent(
  reader: Reader,
  cid: string,
  article: Article,
  options: Omit<MarkdownOptions, 'dialect'>,
): Promise<Rendered> {
  if (article.format === 'plain') return renderPlain(article.content);
  try {
    return await renderMarkdown(article.content, { ...options, dialect: article.format });
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    reader.diagnostics.malformed(cid, `A text is shown plain, without its formatting: ${error.message}`);
    return renderPlain(article.content);
  }
}

function describeUnrendered(name: string, formulas: string[]): string {
  const verb = formulas.length === 1 ? 'is' : 'are';
  const examples = formulas.slice(0, 3).map((tex) => truncate(oneLine(tex), 60));
  const what = `${counted(formulas.length, 'formula')} cannot be rendered, and ${verb} shown as typed`;
  return `${truncate(name, 80)}: ${what}. Check the TeX of ${examples.join(', ')}`;
}

/** The file that an `ipfs://` image names, unless it or its folder is hidden. */
async function findEmbed(reader: Reader, root: string, path: string[]): Promise<string | undefined> {
  if (reader.hides(keyOfText(root))) return undefined;
  const file =
    path.length > 0 ? await reader.diagnostics.attempt(root, 'An image', () => reader.resolve(root, path)) : root;
  return file && !reader.hides(keyOfText(file)) ? file : undefined;
}

/** Renders an article with its attachments, as a post or a comment. */
export async function renderEntry(
  reader: Reader,
  cid: string,
  article: Article,
  options: EntryOptions,
): Promise<Entry> {
  const { library, keptClasses, role, workPerByte = Infinity } = options;
  const { limits } = reader;
  const files = new Map<string, Media | undefined>();
  const tooMany = pastLimit('it has too many attachments', 'attachments', limits);
  if (article.attachments.length > limits.attachments)
    reader.diagnostics.malformed(cid, `Some attachments were skipped: ${tooMany}`);
  const attached = article.attachments.slice(0, limits.attachments).filter(({ key }) => !reader.hides(key));
  for (const file of attached)
    if (!files.has(file.key)) files.set(file.key, await library.describe(reader, file.cid, file.type));

  const workFor = (source: string): number =>
    Math.min(limits.markdownWork, workPerByte * (source.length + OVERHEAD_LENGTH));
  const shown = (source: string): string => shownText(source, article, limits, workFor(source));
  const rendered = await renderContent(reader, cid, article, {
    hashtags: role === 'post' && article.format === 'prose',
    idPrefix: role === 'post' ? '' : `_${cid.slice(-8)}_`,
    math: article.math || options.settings.math,
    keptClasses,
    limits,
    maxWork: workFor(article.content),
    onWork: options.onWork,
    files,
    async fetchFiles(wanted) {
      if (files.size + wanted.size > limits.attachments) throw new MalformedError(tooMany);
      for (const [key, { cid: root, path }] of wanted) {
        const file = await findEmbed(reader, root, path);
        files.set(key, file ? await library.describe(reader, file, 'image') : undefined);
      }
    },
  });

  if (rendered.unrendered?.length)
    reader.diagnostics.warnings.push(describeUnrendered(article.title || cid, rendered.unrendered));

  const { html, headings, posts, placed } = rendered;
  const text = textOf(html);
  const attachments = attached
    .filter(({ key }) => !placed.has(key))
    .map(({ cid: file, key, caption }) => ({ cid: file, caption, media: files.get(key) }));
  const tags = new Map([...article.tags.map(toTag), ...rendered.tags].map((tag) => [tag.slug, tag]));
  const title = shown(article.title);
  const opening = openingOf(html, title);
  const captions = attachments.map(({ caption }) => caption).join(' ');
  const language = detectLanguage(`${title} ${opening} ${captions}`, article.lang, options.blogLanguage);
  const dirIfWordless = directionOf(`${title} ${captions}`, language.dir);
  return {
    title,
    ...directBlocks(html, dirIfWordless),
    text,
    summary: summaryOf(shown(statedSummary(article)), opening, title),
    headings,
    attachments,
    media: [...files.values()].filter((media) => media !== undefined),
    tags: role === 'post' ? [...tags.values()] : [],
    posts,
    tagPages: rendered.tagPages,
    lang: language.lang,
  };
}
