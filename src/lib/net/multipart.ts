import { randomUUID } from 'node:crypto';
import { Readable } from 'node:stream';

/** A stream is made anew for each try. */
export type Upload = Uint8Array | (() => AsyncIterable<Uint8Array>);

/** The headers and body of a form that holds one file. One that is in memory gets a length, which some proxies require. */
export function multipartFile(file: Upload): { headers: Record<string, string>; body: Buffer | Readable } {
  const boundary = randomUUID();
  const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
  const head = Buffer.from(
    `--${boundary}\r\nContent-Disposition: form-data; name="file"; filename="site.car"\r\nContent-Type: application/octet-stream\r\n\r\n`,
  );
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);
  if (file instanceof Uint8Array) return { headers, body: Buffer.concat([head, file, tail]) };

  async function* parts(content: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    yield head;
    yield* content;
    yield tail;
  }
  return { headers, body: Readable.from(parts(file()), { objectMode: false }) };
}
