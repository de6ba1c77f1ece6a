// Turns an article into an entry. It reads nothing, so any thread can do it.
import type { Article, AttachmentRef } from '../archive/article.ts';
import type { Limits } from '../config/limits.ts';
import { MalformedError } from '../support/errors.ts';
import { directBlocks } from './block-direction.ts';
import { directionOf } from './direction.ts';
import { textOf } from './html.ts';
import { detectLanguage, type Language } from './language.ts';
import { OVERHEAD_LENGTH } from './markdown/budget.ts';
import { type MarkdownOptions, type Rendered, renderMarkdown, renderPlain } from './markdown/index.ts';
import type { Heading } from './markdown/renderer.ts';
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

/** All that an entry depends on, as data that can be copied to another thread. */
export interface ComposeRequest {
  cid: string;
  article: Article;
  /** The attachments that are neither hidden nor past the limit. */
  attached: AttachmentRef[];
  files: MarkdownOptions['files'];
  role: 'post' | 'comment';
  math: boolean;
  keptClasses: readonly string[];
  blogLanguage: string | undefined;
  limits: Limits;
  workPerByte: number;
}

export interface Composed {
  entry: Entry;
  /** Why the text is shown without its formatting, if it is. */
  refusal: string | undefined;
  /** The formulas that are shown as typed. */
  unrendered: string[];
}

type Hooks = Pick<MarkdownOptions, 'fetchFiles' | 'onWork'>;

function workFor(source: string, { limits, workPerByte }: ComposeRequest): number {
  return Math.min(limits.markdownWork, workPerByte * (source.length + OVERHEAD_LENGTH));
}

async function renderContent(request: ComposeRequest, hooks: Hooks): Promise<Rendered & { refusal?: string }> {
  const { cid, article, role, math, keptClasses, limits, files } = request;
  if (article.format === 'plain') return renderPlain(article.content);
  try {
    return await renderMarkdown(article.content, {
      dialect: article.format,
      hashtags: role === 'post' && article.format === 'prose',
      idPrefix: role === 'post' ? '' : `_${cid.slice(-8)}_`,
      math,
      keptClasses,
      limits,
      maxWork: workFor(article.content, request),
      files,
      ...hooks,
    });
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    return { ...renderPlain(article.content), refusal: error.message };
  }
}

export async function compose(request: ComposeRequest, hooks: Hooks): Promise<Composed> {
  const { article, attached, files, role, limits } = request;
  const shown = (source: string): string => shownText(source, article, limits, workFor(source, request));
  const rendered = await renderContent(request, hooks);
  const { html, headings, posts, placed } = rendered;
  const text = textOf(html);
  const attachments = attached
    .filter(({ key }) => !placed.has(key))
    .map(({ cid: file, key, caption }) => ({ cid: file, caption, media: files.get(key) }));
  const tags = new Map([...article.tags.map(toTag), ...rendered.tags].map((tag) => [tag.slug, tag]));
  const title = shown(article.title);
  const opening = openingOf(html, title);
  const captions = attachments.map(({ caption }) => caption).join(' ');
  const language = detectLanguage(`${title} ${opening} ${captions}`, article.lang, request.blogLanguage);
  const dirIfWordless = directionOf(`${title} ${captions}`, language.dir);
  const entry: Entry = {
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
  return { entry, refusal: rendered.refusal, unrendered: rendered.unrendered ?? [] };
}
