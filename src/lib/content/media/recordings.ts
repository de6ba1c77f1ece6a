import type { Reader } from '../../archive/reader.ts';
import { MalformedError } from '../../support/errors.ts';
import type { FileKind } from './file-kind.ts';
import type { ByteSource } from './strip/edit-buffer.ts';
import { familyOf } from './strip/families.ts';

const RECORDING_TYPE = /^(image|audio|video)\/|^application\/(ogg|mxf|vnd\.ms-asf|vnd\.rn-realmedia)/;
/** Formats with no place for a position, and those whose signature is so short that other files match it by chance. */
const SEARCH_IS_ENOUGH = ['bmp', 'ico', 'cur', 'jxl', 'amr', 'ac3', 'mid', 'mp1', 'mov'];

/** Whether a file is a picture, sound or video, and so may hold the place where it was made. */
export function isRecording(head: Uint8Array, kind: FileKind): boolean {
  return kind.isPicture || kind.kind !== 'file' || RECORDING_TYPE.test(kind.type) || familyOf(head) !== undefined;
}

/** A file that has been read whole once, so that reading it again is charged to nobody's allowance. */
export function sourceOf(reader: Reader, cid: string, size: number): ByteSource {
  const again = reader.with({ allowance: undefined });
  return { size, open: () => again.stream(cid, 'attachmentBytes') };
}

/** Throws a MalformedError that names the remedy, unless the recording can be published with no position in it. */
export async function checkRecording(
  source: ByteSource,
  head: Uint8Array,
  kind: FileKind,
  whyNotDecoded?: string,
): Promise<void> {
  const { checkStrippable } = await import('./strip/index.ts');
  try {
    // An SVG may embed photos as text, which the search cannot read.
    const isKnown = kind.isSniffed || kind.extension === 'svg';
    if (isKnown && !familyOf(head) && !SEARCH_IS_ENOUGH.includes(kind.extension))
      throw new MalformedError(`that is not possible for .${kind.extension} files`);
    await checkStrippable(source);
  } catch (error) {
    if (!(error instanceof MalformedError)) throw error;
    const notDecoded = whyNotDecoded ? `it cannot be decoded (${whyNotDecoded}), and ` : '';
    throw new MalformedError(
      `${notDecoded}the place where it was made could not be surely removed (${error.message}). ` +
        'To publish it as it is, set publishOriginals (--publish-originals)',
    );
  }
}
