import fs from 'node:fs';
import type { ArchiveWriter, ListEntry } from '../../archive/writer.ts';
import { decodeUnicode, printable } from '../../support/text.ts';
import { isoSeconds, type Moment } from '../../support/time.ts';
import type { Attachment } from '../links/rewrite.ts';
import { rewriteLinks, type Surroundings } from '../links/rewrite.ts';
import type { WarnOfCause } from '../report.ts';
import { isPostFormat } from '../source/files.ts';
import type { Folder } from '../source/folder.ts';
import { removeComments } from '../syntax/comments.ts';
import { plainMarkdown, type SyntaxSource } from '../syntax/index.ts';
import { MaskedText } from '../syntax/masked-text.ts';
import { writeSvg } from './attachments.ts';
import type { PostWithBody } from './facts.ts';

interface PostContext extends Surroundings {
  writer: ArchiveWriter;
  ownerId: string | undefined;
  /** As `readPart`. */
  partAt(file: string): string | undefined;
  warn: WarnOfCause;
}

/** A list's timestamp below this would be read as seconds. */
const MIN_MILLISECONDS = 1e11;

/** A date as the two fields of an article. The app reads only the first, so the writer's offset is kept apart. */
function dateFields(name: 'created' | 'updated', moment: Moment | undefined): object {
  if (!moment) return {};
  const { time, offset } = moment;
  // Seconds cannot say a time before 1970, since zero and below mean "not set".
  const at = time > 0 ? time / 1000 : isoSeconds(time);
  return { [`${name}_at`]: at, [`${name}_offset`]: offset / 1000 || undefined };
}

/** The text of a Markdown file that a post includes, if the folder has it. */
export function readPart(folder: Folder, file: string): string | undefined {
  if (!isPostFormat(file) || !folder.has(file)) return undefined;
  return printable(decodeUnicode(fs.readFileSync(folder.onDisk(file))) ?? '');
}

/** The pictures that are made from the post's text are added to `drawings`. */
function syntaxSource(post: PostWithBody, context: PostContext, drawings: Attachment[]): SyntaxSource {
  const { folder, resolve, writer, partAt } = context;
  const { file, body, fields } = post;
  const { generator, rules } = folder;
  const include = (part: string): string | undefined => {
    const written = partAt(part);
    if (written === undefined) return undefined;
    const text = new MaskedText(written);
    removeComments(text, part, generator);
    return body.maskCodeIn(text.restore());
  };
  const titleAt = (url: string): string | undefined => {
    const { destination } = resolve(url);
    return destination && 'post' in destination ? destination.post.title : undefined;
  };
  const attachSvg = async (svg: string): Promise<string> => {
    const packed = await writeSvg(writer, svg);
    drawings.push({ ...packed, name: '' });
    return `ipfs://${packed.cid}`;
  };
  return { file, body, fields, generator, rules, include, titleAt, attachSvg };
}

/** Turns a post into plain Markdown, and writes it and its attachments into the archive. */
export async function writePost(post: PostWithBody, context: PostContext): Promise<ListEntry> {
  const { folder, writer, ownerId, warn } = context;
  const { title, slug, published, updated, tags, summary, lang, body } = post;
  const drawings: Attachment[] = [];
  for (const cause of await plainMarkdown(syntaxSource(post, context, drawings))) warn(cause);
  const attachments = [...(await rewriteLinks(post, context)), ...drawings];
  const restored = body.restore();
  const unescaped = folder.generator.unescapeTemplates?.(restored) ?? restored;
  const content = unescaped.replace(/^\s*\n/, '').trimEnd();
  const extensions = { slug, tags: tags.length > 0 ? tags : undefined, summary, lang, format: 'markdown' };
  const cid = await writer.json({
    version: '1.0',
    title,
    content,
    attachments,
    owner_id: ownerId,
    ...dateFields('created', published),
    ...dateFields('updated', updated),
    ...extensions,
    math: post.declaresMath || undefined,
    role: post.role,
    authors: post.authors.length > 0 ? post.authors : undefined,
    old_urls: post.oldUrls.length > 0 ? post.oldUrls : undefined,
  });
  const time = published?.time;
  return { type: 'ARTICLE', cid, timestamp: time && time >= MIN_MILLISECONDS ? time : undefined };
}
