import pLimit from 'p-limit';
import { parseRenditions } from '../../archive/article.ts';
import { memoize } from '../../archive/memoize.ts';
import type { Reader } from '../../archive/reader.ts';
import type { Ref } from '../../archive/schemas.ts';
import { keyOfText } from '../../ipfs/cid.ts';
import { collect } from '../../ipfs/unixfs-read.ts';
import type { Content } from '../../ipfs/unixfs-write.ts';
import { type Cache, type NamedBytes, stageKey } from '../../storage/cache.ts';
import { MalformedError, UnavailableError } from '../../support/errors.ts';
import { describeDownload } from './download.ts';
import { type FileKind, identify } from './file-kind.ts';
import { sourceOf } from './recordings.ts';
import { countPixels, encodeRenditions, parseRenditionName, REMOVED } from './renditions.ts';
import { type Image, type ImageUse, type Media, stemOf } from './types.ts';

const MAX_MANIFEST_BYTES = 65_536;
const IMAGES_IN_MEMORY = 8;
const MAX_COMMENT_PIXELS = 52_000_000;
const PIXELS_PER_BYTE_OF_COST = 16;

interface Encoded {
  copies: NamedBytes[];
  /** What was taken out of an SVG. */
  removed: string | undefined;
}

async function readHead(reader: Reader, cid: string): Promise<Uint8Array> {
  const start = await collect(reader.stream(cid, 'attachmentBytes'), MAX_MANIFEST_BYTES);
  return start.subarray(0, MAX_MANIFEST_BYTES);
}

/** A file of a few kilobytes can hold any number of pixels, and they are what decoding costs. */
async function chargeForDecoding(reader: Reader, bytes: Uint8Array): Promise<void> {
  const pixels = await countPixels(bytes);
  if (pixels > MAX_COMMENT_PIXELS) throw new MalformedError('it has too many pixels for a comment');
  reader.allowance?.spend(Math.ceil(pixels / PIXELS_PER_BYTE_OF_COST));
}

/** Decides how each attachment is published, and later supplies its files. */
export class MediaLibrary {
  readonly #cache: Cache;
  readonly #publishOriginals: boolean;
  readonly #inMemory = pLimit(IMAGES_IN_MEMORY);

  constructor(cache: Cache, { publishOriginals = false }: { publishOriginals?: boolean } = {}) {
    this.#publishOriginals = publishOriginals;
    this.#cache = cache;
  }

  /** Gives nothing, and notes a problem, where there is nothing to show. */
  describe(reader: Reader, cid: string, statedType: string, use: ImageUse = 'photo'): Promise<Media | undefined> {
    return memoize(reader, `media:${use}:${statedType}:${cid}`, (own) =>
      own.findings.attempt(cid, use === 'icon' ? 'An icon' : 'An attachment', async () => {
        const head = await readHead(own, cid);
        const renditions = /json|^text\//.test(statedType) ? undefined : parseRenditions(head);
        if (renditions?.some(({ key }) => own.hides(key))) return undefined;
        if (renditions) return this.#bestRendition(own, cid, renditions, use);
        const kind = await identify(head, statedType);
        if (!kind.isPicture) return describeDownload(own, cid, kind, this.#publishOriginals);
        const image = await this.#tryImage(own, cid, use);
        return typeof image === 'string'
          ? describeDownload(own, cid, kind, this.#publishOriginals, { cid, why: image })
          : image;
      }),
    );
  }

  async files(reader: Reader, media: Media): Promise<{ path: string; content: Content }[]> {
    if (media.kind !== 'image') {
      const content = media.stripped
        ? (await import('./strip/index.ts')).stripped(sourceOf(reader, media.cid, media.bytes))
        : reader.stream(media.cid, 'attachmentBytes');
      return [{ path: media.path, content }];
    }
    const { copies } = await this.#encode(reader, media.cid, media.use);
    return copies.map(({ content }, index) => ({ path: media.renditions[index]?.path as string, content }));
  }

  /** The client pins only the manifest, so any of its files may be gone. */
  async #bestRendition(reader: Reader, manifest: string, renditions: Ref[], use: ImageUse): Promise<Media> {
    const rememberingReader = reader.with({ rememberMisses: true });
    for (const { cid } of renditions) reader.context.onFile?.(cid);
    let undecodable: { cid: string; kind: FileKind; why: string } | undefined;
    let absent: UnavailableError | undefined;
    for (const { cid } of renditions) {
      try {
        const kind = await identify(await readHead(rememberingReader, cid), 'image');
        const image = await this.#tryImage(rememberingReader, cid, use);
        if (typeof image === 'string') {
          undecodable ??= { cid, kind, why: image };
          continue;
        }
        if (undecodable)
          reader.findings.malformed(
            manifest,
            `An image is shown from a smaller copy, as its original cannot be decoded: ${undecodable.why}`,
          );
        else if (absent) {
          const message = `The original of image ${manifest} is unavailable, so a smaller, cropped copy is shown.`;
          reader.findings.warnings.push({ code: 'original-unavailable', file: manifest, message });
        }
        return image;
      } catch (error) {
        if (!(error instanceof UnavailableError)) throw error;
        absent ??= error;
      }
    }
    if (undecodable)
      return describeDownload(reader, undecodable.cid, undecodable.kind, this.#publishOriginals, {
        cid: manifest,
        why: undecodable.why,
      });
    // With no copy left this is a gap, and the next build must ask again.
    for (const { cid } of renditions) reader.context.misses.forget(cid);
    throw absent;
  }

  /** The image, or why it cannot be decoded. */
  async #tryImage(reader: Reader, cid: string, use: ImageUse): Promise<Image | string> {
    try {
      // Read even when the copies are cached: whether the file is available must not depend on that.
      const { copies, removed } = await this.#inMemory(async () => {
        const bytes = await collect(reader.stream(cid, 'imageBytes'));
        if (reader.allowance) await chargeForDecoding(reader, bytes);
        return this.#encode(reader, cid, use, bytes);
      });
      if (removed)
        reader.findings.warnings.push({
          code: 'svg-cleaned',
          file: cid,
          message:
            `SVG image ${cid} is shown without ${removed}. Only what is embedded and does not run is kept; ` +
            'if it looks wrong, export it with its fonts and pictures embedded, or as PNG.',
        });
      for (const { content } of copies) reader.allowance?.spend(content.length);
      const stem = stemOf(cid) + (use === 'icon' ? '-icon' : '');
      const sizes = copies.map(({ path }) => parseRenditionName(path));
      const renditions = sizes.map(({ width, extension }) => ({ path: `${stem}-${width}.${extension}`, width }));
      const largest = sizes.at(-1);
      return { kind: 'image', cid, use, width: Number(largest?.width), height: Number(largest?.height), renditions };
    } catch (error) {
      if (error instanceof MalformedError) return error.message;
      throw error;
    }
  }

  async #encode(reader: Reader, cid: string, use: ImageUse, bytes?: Uint8Array): Promise<Encoded> {
    const limits = { imagePixels: reader.limits.imagePixels };
    const files = await this.#cache.files(stageKey('image', [keyOfText(cid), use, limits]), async () =>
      encodeRenditions(bytes ?? (await collect(reader.stream(cid, 'imageBytes'))), use, limits),
    );
    const note = files.find(({ path }) => path === REMOVED);
    return { copies: files.filter((file) => file !== note), removed: note && Buffer.from(note.content).toString() };
  }
}
