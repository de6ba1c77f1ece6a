import { MalformedError } from '../../../support/errors.ts';
import { type ByteSource, EditBuffer } from './edit-buffer.ts';
import { type Edit, editor } from './edits.ts';
import { familyOf, SIGNATURE_BYTES } from './families.ts';
import { PositionSearch } from './position-search.ts';

export type { ByteSource } from './edit-buffer.ts';

async function plan(source: ByteSource): Promise<Edit[]> {
  const file = new EditBuffer(source);
  try {
    const strip = await familyOf(await file.read(0, SIGNATURE_BYTES))?.load();
    await strip?.(file);
  } catch (error) {
    // Buffer's own bounds checks catch every field that lies outside its part.
    throw error instanceof RangeError ? new MalformedError('it is damaged') : error;
  } finally {
    await file.close();
  }
  const edits = file.edits.sort((a, b) => a.start - b.start);
  if (edits.some((edit, index) => edit.start < (edits[index - 1]?.end ?? 0)))
    throw new MalformedError('its parts overlap');
  return edits;
}

/** The file at its full size, with all but its picture, sound and titles overwritten. Nothing is re-encoded. */
export async function* stripped(source: ByteSource): AsyncGenerator<Uint8Array> {
  const edit = editor(source.size > 0 ? await plan(source) : []);
  for await (const chunk of source.open()) yield edit(chunk);
}

/** Throws a MalformedError unless the file can be stripped and no sign of a position is left in the result. */
export async function checkStrippable(source: ByteSource): Promise<void> {
  const search = new PositionSearch();
  for await (const chunk of stripped(source))
    if (search.finds(chunk)) throw new MalformedError('it holds a position where that cannot be removed');
}

/** Whether the file shows signs of a position. */
export async function holdsPosition(source: ByteSource): Promise<boolean> {
  const edits = await plan(source).catch((error) => {
    if (error instanceof MalformedError) return [];
    throw error;
  });
  const edit = editor(edits);
  const inFile = new PositionSearch();
  const inMetadata = new PositionSearch({ fieldNames: true });
  for await (const chunk of source.open()) {
    if (inFile.finds(chunk)) return true;
    const edited = edit(chunk);
    if (edited !== chunk && inMetadata.finds(chunk.map((byte, at) => (byte === edited[at] ? 0 : byte)))) return true;
  }
  return false;
}
