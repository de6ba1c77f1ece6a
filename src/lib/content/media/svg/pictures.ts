import { collect } from '../../../ipfs/unixfs-read.ts';
import { MalformedError } from '../../../support/errors.ts';
import { checkStrippable, stripped } from '../strip/index.ts';

/** As `cleanSvg` writes them. The group makes `split` keep the data. */
const EMBEDDED = /(?<=(?: href="| src="|url\()data:image\/[a-z]{3,4};base64,)([\w+/=]+)/;

async function withoutMetadata(encoded: string): Promise<string> {
  const picture = Buffer.from(encoded, 'base64');
  const source = { size: picture.length, open: () => [picture] };
  try {
    await checkStrippable(source);
  } catch (error) {
    throw error instanceof MalformedError
      ? new MalformedError(`a picture inside it is unusable: ${error.message}`)
      : error;
  }
  const clean = Buffer.from(await collect(stripped(source)));
  return clean.equals(picture) ? encoded : clean.toString('base64');
}

/** Takes the metadata out of the photos that a cleaned SVG embeds. */
export async function stripEmbeddedPictures(svg: Uint8Array): Promise<Uint8Array> {
  const parts: string[] = [];
  for (const [index, part] of Buffer.from(svg).toString().split(EMBEDDED).entries())
    parts.push(index % 2 === 1 ? await withoutMetadata(part) : part);
  return Buffer.from(parts.join(''));
}
