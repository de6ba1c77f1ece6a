import type { Settings } from '../../config/settings.ts';
import type { Moment } from '../../support/time.ts';
import type { DateSettings } from '../front-matter/dates.ts';
import { type Fields, textIn } from '../front-matter/parse.ts';
import { type RepositoryFile, tellingFilesIn } from '../links/github.ts';
import type { FileIssue } from '../report.ts';
import type { PackSource } from '../source/folder.ts';
import { postDeclaresMath } from '../source/math.ts';
import type { SourceText } from '../source/text.ts';
import { htmlAsMarkdown, removeComments } from '../syntax/comments.ts';
import { MaskedText } from '../syntax/masked-text.ts';
import { publishedOf, readDate, updateDateOf } from './dating.ts';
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
  takeBody(): Promise<MaskedText>;
}

/** A post with its text, whose links are at first as the author wrote them. */
export interface PostWithBody extends PostFile {
  body: MaskedText;
}

export type PostSettings = Pick<Settings, 'limits' | 'encoding' | 'timeZone' | 'dateOrder'>;

export interface ReadingContext {
  folder: PackSource;
  settings: PostSettings;
  /** Ours, or else the blog's own. */
  dateSettings: DateSettings;
}

export interface Reading {
  /** The post, or the reason why the file is none. */
  outcome: PostFacts | string;
  body: MaskedText;
  warnings: FileIssue[];
}

/** Reads one file as a post. Whatever this takes from `context` must be a part of what `PostReader` compares. */
export function readPost(source: SourceText, path: PathFacts, context: ReadingContext): Reading {
  const { folder, settings, dateSettings } = context;
  const warnings: FileIssue[] = [];
  const noPost = (reason: string): Reading => ({ outcome: reason, body: new MaskedText(''), warnings });
  const { generator, rules } = folder;
  const { file, fields, guessedEncoding } = source;
  const warn = (reason: string, cause?: string): void => {
    warnings.push({ file, reason, ...(cause && { cause }) });
  };
  const stated = statedRole(folder, source);
  const isDraft = folder.showsDrafts && isDraftFile(folder, file, stated);
  if (stated?.kind === 'left out' && !isDraft) return noPost(stated.reason);
  if (guessedEncoding) warn(`it is not Unicode, and was read as ${guessedEncoding}`);

  const published = publishedOf(fields, path, dateSettings, warn);
  const body = new MaskedText(file.endsWith('.html') ? htmlAsMarkdown(source.body) : source.body);
  removeComments(body, file, generator);
  const hasText = body.text.replaceAll('<!-- -->', '').trim() !== '';
  if (!hasText && fields.size === 0) return noPost('empty');
  if (!hasText && generator.isProject && !published && fields.has('layout')) return noPost('a layout with no text');

  const updateDate = updateDateOf(fields);
  const updated = updateDate === undefined ? undefined : readDate(updateDate, dateSettings);
  if (typeof updated === 'string') warn(`its update is not shown, as ${updated}`, 'an update that cannot be read');
  const title = titleOf(fields, body, path.name, generator, settings.limits);
  const lang = textIn(fields, 'lang', 'language') ?? path.lang;
  const outcome: PostFacts = {
    slug: slugOf(source, path),
    distinctions: distinctionsOf(source, path, published, settings),
    name: path.words,
    role: articleRole({ stated, fields, path, isDated: published !== undefined }),
    title,
    published,
    updated: typeof updated === 'object' ? updated : undefined,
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
  return { outcome, body, warnings };
}
