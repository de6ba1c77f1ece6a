import type { Reader } from '../../archive/reader.ts';
import type { FileKind } from './file-kind.ts';
import { checkRecording, isRecording, sourceOf } from './recordings.ts';
import { SIGNATURE_BYTES } from './strip/families.ts';
import { type PlainFile, stemOf } from './types.ts';

/** Describes a file that is published whole: sound, video, a document, or a picture that cannot be decoded. */
export async function describeDownload(
  reader: Reader,
  cid: string,
  kind: FileKind,
  publishOriginals: boolean,
  failedImage?: { cid: string; why: string },
): Promise<PlainFile> {
  let bytes = 0;
  let head: Uint8Array = new Uint8Array();
  for await (const chunk of reader.stream(cid, 'attachmentBytes')) {
    if (bytes < SIGNATURE_BYTES) head = Buffer.concat([head, chunk.subarray(0, SIGNATURE_BYTES)]);
    bytes += chunk.length;
  }
  const source = sourceOf(reader, cid, bytes);
  const stripped = !publishOriginals && isRecording(head, kind);
  if (stripped) await checkRecording(source, head, kind, failedImage?.why);
  if (failedImage) {
    const metadata = stripped ? 'without its metadata' : 'with any metadata that it holds';
    reader.findings.malformed(
      failedImage.cid,
      `An image is offered as a download, ${metadata}, as it cannot be decoded: ${failedImage.why}`,
    );
  }
  return {
    kind: kind.kind,
    cid,
    path: `${stemOf(cid)}.${kind.servedAs}`,
    type: kind.type,
    bytes,
    extension: kind.extension,
    stripped,
  };
}
