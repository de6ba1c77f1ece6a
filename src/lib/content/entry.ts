import type { Article } from '../archive/article.ts';
import type { Reader } from '../archive/reader.ts';
import { pastLimit } from '../config/limits.ts';
import { keyOfText } from '../ipfs/cid.ts';
import { MalformedError } from '../support/errors.ts';
import { counted, oneLine, truncate } from '../support/text.ts';
import { type ComposeRequest, compose, type Entry } from './compose.ts';
import type { Composers } from './composers.ts';
import type { MarkdownOptions } from './markdown/index.ts';
import type { MediaLibrary } from './media/library.ts';
import type { Media } from './media/types.ts';

export type { Attachment, Entry } from './compose.ts';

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
  /** Threads to share the work with. They do not call `onWork`. */
  composers?: Composers | undefined;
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
    path.length > 0 ? await reader.findings.attempt(root, 'An image', () => reader.resolve(root, path)) : root;
  return file && !reader.hides(keyOfText(file)) ? file : undefined;
}

/** Renders an article with its attachments, as a post or a comment. */
export async function renderEntry(
  reader: Reader,
  cid: string,
  article: Article,
  options: EntryOptions,
): Promise<Entry> {
  const { library, keptClasses, role, blogLanguage, onWork, composers, workPerByte = Infinity } = options;
  const { limits } = reader;
  const files = new Map<string, Media | undefined>();
  const tooMany = pastLimit('it has too many attachments', 'attachments', limits);
  if (article.attachments.length > limits.attachments)
    reader.findings.malformed(cid, `Some attachments were skipped: ${tooMany}`);
  const attached = article.attachments.slice(0, limits.attachments).filter(({ key }) => !reader.hides(key));
  for (const file of attached)
    if (!files.has(file.key)) files.set(file.key, await library.describe(reader, file.cid, file.type));

  const fetchFiles: MarkdownOptions['fetchFiles'] = async (wanted) => {
    if (files.size + wanted.size > limits.attachments) throw new MalformedError(tooMany);
    for (const [key, { cid: root, path }] of wanted) {
      const file = await findEmbed(reader, root, path);
      files.set(key, file ? await library.describe(reader, file, 'image') : undefined);
    }
  };
  const math = article.math || options.settings.math;
  const request: ComposeRequest = {
    cid,
    article,
    attached,
    files,
    role,
    math,
    keptClasses,
    blogLanguage,
    limits,
    workPerByte,
  };
  const composedElsewhere = await composers?.offer(request);
  const { entry, refusal, unrendered } = composedElsewhere ?? (await compose(request, { fetchFiles, onWork }));

  if (refusal) reader.findings.malformed(cid, `A text is shown plain, without its formatting: ${refusal}`);
  if (unrendered.length > 0) {
    const message = describeUnrendered(article.title || cid, unrendered);
    reader.findings.warnings.push({ code: 'math-not-rendered', file: cid, message });
  }
  return entry;
}
