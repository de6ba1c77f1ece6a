import type { Article } from '../../archive/article.ts';
import type { PostRef } from '../../archive/lists.ts';
import type { Entry } from '../../content/entry.ts';
import { folderName } from '../../content/slug.ts';
import { truncate } from '../../support/text.ts';
import type { Post } from './blog.ts';
import type { LoadOptions } from './context.ts';
import { dated } from './context.ts';
import { postPath } from './post-path.ts';

const WORDS_PER_MINUTE = 230;
const UNSPACED_PER_MINUTE = 400;
/** Thai, Lao, kana and Han, which are written without spaces. */
const UNSPACED = /[\u0e00-\u0eff\u3040-\u9fff]+/g;
const MAX_TITLE = 500;
/** The most that a post may have and still be shown whole in a list. */
const BRIEF = { noteLength: 600, titledLength: 280, files: 9, htmlLength: 10_000 };

function minutesToRead(text: string): number {
  const unspaced = text.length - text.replace(UNSPACED, '').length;
  let words = 1;
  for (let at = text.indexOf(' '); at >= 0; at = text.indexOf(' ', at + 1)) words++;
  return Math.max(1, Math.round(words / WORDS_PER_MINUTE + unspaced / UNSPACED_PER_MINUTE));
}

function isBrief({ title, text, html, media }: Entry): boolean {
  const isShort = text.length <= (title ? BRIEF.titledLength : BRIEF.noteLength) && html.length < BRIEF.htmlLength;
  // Headings and ids would clash with those of the list's page.
  return isShort && media.length <= BRIEF.files && !/<h\d| id="/.test(html);
}

/** What every build needs to know of a post, from its article and its rendered text. */
export function summarisePost(ref: PostRef, article: Article, entry: Entry, options: LoadOptions): Omit<Post, 'hash'> {
  const { title, text, summary, lang, dir, tags, media, posts } = entry;
  const published = article.created ?? ref.published;
  const { updated } = article;
  // Templates fill in both dates at once, which is no update.
  const isUpdated = updated && (!published || updated.time > published.time);
  return {
    cid: ref.cid,
    key: ref.key,
    path: postPath(ref.key, article),
    authorId: article.owner,
    slug: article.slug ? folderName(article.slug) : undefined,
    title: truncate(title, MAX_TITLE),
    minutes: minutesToRead(text),
    brief: isBrief(entry),
    summary,
    lang,
    dir,
    // A tag's page is a list of posts, and may not exist without one.
    tags: article.role ? [] : tags,
    media,
    posts,
    // The hashtags of a post that is in no list lead to pages that only other posts can bring about.
    tagPages:
      article.role && tags.length > 0 ? [...(entry.tagPages ?? []), ...tags.map(({ slug }) => slug)] : entry.tagPages,
    role: article.role,
    authors: article.authors,
    oldUrls: article.oldUrls,
    ...dated(published, options),
    updated: isUpdated ? dated(updated, options) : undefined,
  };
}
