import type { ArchiveWriter, ListEntry } from '../archive/writer.ts';
import { counted, oneLine, truncate } from '../support/text.ts';
import { isoSeconds, type Moment } from '../support/time.ts';
import { plainMarkdown } from './dialects.ts';
import type { Generator } from './generators/generator.ts';
import type { Linker } from './links.ts';
import type { PostFile } from './post-file.ts';
import type { FileIssue } from './report.ts';
import { expandShortcodes } from './shortcodes.ts';

export interface PostContext {
  generator: Generator;
  linker: Linker;
  writer: ArchiveWriter;
  ownerId: string | undefined;
  warnings: FileIssue[];
}

/** A list's timestamp below this would be read as seconds. */
const MIN_MILLISECONDS = 1e11;

function describeUnknown(shortcodes: string[]): string {
  const verb = shortcodes.length === 1 ? 'is' : 'are';
  const examples = shortcodes.slice(0, 5).join(', ');
  return `${counted(shortcodes.length, 'shortcode')} cannot be rendered, and ${verb} shown as typed: ${examples}`;
}

/** A date as the two fields of an article. The app reads only the first, so the writer's offset is kept apart. */
function dateFields(name: 'created' | 'updated', moment: Moment | undefined): object {
  if (!moment) return {};
  const { time, offset } = moment;
  // Seconds cannot say a time before 1970, since zero and below mean "not set".
  const at = time > 0 ? time / 1000 : isoSeconds(time);
  return { [`${name}_at`]: at, [`${name}_offset`]: offset / 1000 || undefined };
}

/** Turns a post into plain Markdown, and writes it and its attachments into the archive. */
export async function writePost(post: PostFile, context: PostContext): Promise<ListEntry> {
  const { generator, linker, writer, ownerId, warnings } = context;
  const { file, title, slug, published, updated, tags, summary, lang, body } = post;
  const unexpanded = expandShortcodes(body, /\.mdx$/i.test(file));
  const unknown = new Set(unexpanded.map((code) => truncate(oneLine(body.restore(code)), 60)));
  if (unknown.size > 0) warnings.push({ file, reason: describeUnknown([...unknown]) });
  for (const reason of plainMarkdown(body, generator)) warnings.push({ file, reason });
  const attachments = await linker.link(post);
  const restored = body.restore();
  const unescaped = generator.unescapeTemplates?.(restored) ?? restored;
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
