import type { Settings } from '../../config/settings.ts';
import type { Moment } from '../../support/time.ts';
import type { DateSettings } from '../front-matter/dates.ts';
import { type Fields, textIn } from '../front-matter/parse.ts';
import { type RepositoryFile, tellingFilesIn } from '../links/github.ts';
import { type Cause, type Finding, leftOut, type WarnOfCause } from '../report.ts';
import type { Folder } from '../source/folder.ts';
import { postDeclaresMath } from '../source/math.ts';
import type { SourceText } from '../source/text.ts';
import { htmlAsMarkdown, removeComments } from '../syntax/comments.ts';
import { MaskedText } from '../syntax/masked-text.ts';
import { publishedOf, updatedOf } from './dating.ts';
import { authorsOf, coverOf, tagsOf, titleOf } from './metadata.ts';
import { statedAddresses } from './old-urls.ts';
import type { PathFacts } from './path-facts.ts';
import { type ArticleRole, articleRole, isDraftFile, statedRole } from './roles.ts';
import { type Distinctions, distinctionsOf, slugOf } from './slugs.ts';

/** What a file says of its post. It is plain JSON, so that it can be recorded. */
export interface PostFacts {
  slug: string;
  distinctions: Distinctions;
  /** The name of its file or page bundle, which orders posts of one date. */
  name: string;
  role: ArticleRole | undefined;
  title: string;
  published: Moment | undefined;
  updated: Moment | undefined;
  tags: string[];
  authors: string[];
  summary: string | undefined;
  lang: string | undefined;
  declaresMath: boolean;
  cover: string | undefined;
  repositoryFiles: RepositoryFile[];
  /** The addresses and other names in its front matter. */
  statedAddresses: string[];
  /** Only where the folder shows drafts. */
  isDraft?: true;
}

export interface PostText {
  body: MaskedText;
  /** Says where in the file a cause is. */
  place(cause: Cause): Finding;
}

/** A Markdown file that is to be a post or a page. */
export interface PostFile extends PostFacts {
  file: string;
  /** Addresses that the post had on the author's earlier site, from its top and not percent-encoded. Its own is first. */
  oldUrls: string[];
  /** All that a link may call it: its old URLs, and its stated addresses. */
  aliases: string[];
  fields: Fields;
  /** Differs whenever what was read does. None where that cannot be told. */
  readingId: string | undefined;
  takeText(): Promise<PostText>;
}

/** A post with its text, whose links are at first as the author wrote them. */
export interface PostWithBody extends PostFile {
  body: MaskedText;
}

export type PostSettings = Pick<Settings, 'limits' | 'encoding' | 'timeZone' | 'dateOrder'>;

export interface ReadingContext {
  folder: Folder;
  settings: PostSettings;
  /** Ours, or else the blog's own. */
  dateSettings: DateSettings;
}

export interface Reading {
  /** The post, or why the file is none. */
  outcome: PostFacts | Finding;
  text: PostText;
  warnings: Finding[];
}

/** Reads one file as a post. Whatever this takes from `context` must be a part of what `PostReader` compares. */
export function readPost(source: SourceText, path: PathFacts, context: ReadingContext): Reading {
  const { folder, settings, dateSettings } = context;
  const { generator, rules } = folder;
  const { file, fields, guessedEncoding: encoding, place } = source;
  const warnings: Finding[] = [];
  const warn: WarnOfCause = (cause) => warnings.push(place(cause));
  const noPost = (cause: Cause): Reading => ({
    outcome: place(cause),
    text: { body: new MaskedText(''), place },
    warnings,
  });
  const stated = statedRole(folder, source);
  const isDraft = folder.showsDrafts && isDraftFile(folder, file, stated);
  if (typeof stated === 'object' && !isDraft) return noPost(stated);
  if (encoding)
    warn({ code: 'guessed-encoding', topic: encoding, reason: `it is not Unicode, and was read as ${encoding}` });

  const published = publishedOf(fields, path, dateSettings, warn);
  const body = new MaskedText(file.endsWith('.html') ? htmlAsMarkdown(source.body) : source.body);
  removeComments(body, file, generator);
  const hasText = body.text.replaceAll('<!-- -->', '').trim() !== '';
  if (!hasText && fields.size === 0) return noPost(leftOut('skipped-empty'));
  if (!hasText && generator.isProject && !published && fields.has('layout'))
    return noPost(leftOut('skipped-template', 'a layout with no text'));

  const updated = updatedOf(fields, dateSettings, warn);
  const title = titleOf(fields, body, path.name, generator, settings.limits);
  const lang = textIn(fields, 'lang', 'language') ?? path.lang;
  const outcome: PostFacts = {
    slug: slugOf(source, path),
    distinctions: distinctionsOf(source, path, published, settings),
    name: path.words,
    role: articleRole({ stated, fields, path, isDated: published !== undefined }),
    title,
    published,
    updated,
    tags: tagsOf(fields, body, generator, rules),
    authors: authorsOf(fields),
    summary: textIn(fields, 'summary', 'description', 'excerpt', 'subtitle'),
    lang,
    declaresMath: postDeclaresMath(fields, body.text) ?? folder.declaresMath,
    cover: coverOf(fields),
    repositoryFiles: tellingFilesIn(body.text),
    statedAddresses: statedAddresses(fields),
    ...(isDraft && { isDraft }),
  };
  return { outcome, text: { body, place }, warnings };
}
