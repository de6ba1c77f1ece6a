// Writes each post, or takes what an earlier run wrote where the post and all that it refers to are unchanged.

import type { ListEntry } from '../../archive/writer.ts';
import type { Store } from '../../storage/store.ts';
import { fingerprint } from '../../support/hash.ts';
import { Destinations, type ResolvedLink } from '../links/destinations.ts';
import type { Written } from '../record/pack-record.ts';
import type { Finding, WarnOfCause } from '../report.ts';
import { readPart, writePost } from './article.ts';
import type { Attacher, Packed, WritingServices } from './attachments.ts';
import type { PostFile } from './facts.ts';
import { sharedContext } from './reader.ts';

/** What a post asked about the rest of the folder, each with the answer that it got. */
type Questions = Record<'links' | 'parts' | 'attachments', [asked: string, answer: string][]>;

interface RecordedWriting extends Questions {
  key: string;
  entry: ListEntry;
  written: Written;
  warnings: Finding[];
}

/** As much of a destination as can show in the post that links to it. */
function describe({ destination: to }: ResolvedLink): string {
  return to ? JSON.stringify('post' in to ? { slug: to.post.slug, title: to.post.title } : to) : '';
}

const hashOfPart = (text: string | undefined): string => (text === undefined ? '' : fingerprint(text));

/** Other posts have a say in a post's slug and role, and the rules in its old URLs. */
const keyOf = ({ readingId, slug, role, oldUrls }: PostFile): string =>
  `${readingId}\n${slug}\n${role ?? ''}\n${oldUrls.join('\n')}`;

export class PostWriter {
  readonly #services: WritingServices;
  readonly #attacher: Attacher;
  readonly #destinations: Destinations;
  readonly #store: Store<RecordedWriting>;

  constructor(services: WritingServices, attacher: Attacher, posts: PostFile[], skipped: Finding[]) {
    const { folder, settings, record } = services;
    this.#services = services;
    this.#attacher = attacher;
    this.#destinations = new Destinations(folder, posts, skipped);
    this.#store = record.open('pack-writings', [sharedContext(folder, settings), settings.profile.id]);
  }

  #stillHolds(post: PostFile, { key, written, links, parts, attachments }: RecordedWriting): boolean {
    const { folder, record } = this.#services;
    return (
      key === keyOf(post) &&
      links.every(([url, answer]) => describe(this.#destinations.resolve(post, url)) === answer) &&
      parts.every(([file, hash]) => hashOfPart(readPart(folder, file)) === hash) &&
      attachments.every(([file, cid]) => this.#attacher.recall(file)?.cid === cid) &&
      record.isIntact(written)
    );
  }

  async #writeAnew(post: PostFile): Promise<RecordedWriting> {
    const { folder, writer, settings, record } = this.#services;
    const { body, place } = await post.takeText();
    const asked: Questions = { links: [], parts: [], attachments: [] };
    const warnings: Finding[] = [];
    const warn: WarnOfCause = (cause) => warnings.push(place(cause));
    const resolve = (url: string): ResolvedLink => {
      const link = this.#destinations.resolve(post, url);
      if (link.fault) warn(link.fault);
      if (!link.isForeign) asked.links.push([url, describe(link)]);
      return link;
    };
    const attach = async (file: string): Promise<Packed> => {
      const packed = await this.#attacher.attach(file);
      asked.attachments.push([file, packed.cid]);
      return packed;
    };
    const partAt = (file: string): string | undefined => {
      const text = readPart(folder, file);
      asked.parts.push([file, hashOfPart(text)]);
      return text;
    };
    const context = { folder, ownerId: settings.profile.id, resolve, attach, partAt, warn };
    const { result: entry, written } = await record.capture(writer, (own) =>
      writePost({ ...post, body }, { ...context, writer: own }),
    );
    return { key: keyOf(post), entry, written, warnings, ...asked };
  }

  async write(post: PostFile): Promise<Pick<RecordedWriting, 'entry' | 'warnings'>> {
    const earlier = this.#store.get(post.file);
    const writing = earlier && this.#stillHolds(post, earlier) ? earlier : await this.#writeAnew(post);
    if (writing === earlier) for (const [file] of earlier.attachments) await this.#attacher.attach(file);
    else if (post.readingId) this.#store.set(post.file, writing);
    this.#services.record.include(this.#services.writer, post.file, writing.written);
    return writing;
  }
}
